#include "library/report/output.h"

#include <filesystem>

#include "absl/strings/match.h"
#include "common/io/output.h"
#include "library/report/latex.h"
#include "library/seal.h"

namespace omegabound::library {
namespace {

GuardedOutput GuardForSealedText(const std::string& path, const Notify& note) {
  return {path, InspectSealed, OnBetterFile::kMovesAside, note};
}

std::string SaveSealed(GuardedOutput& output, const std::string& text, Markup markup) {
  return output.SaveOrRescue(Sealed(text, markup), std::nullopt);
}

}  // namespace

bool IsReportName(const std::string& path) { return absl::EndsWithIgnoreCase(path, ".html"); }

bool IsLatexName(const std::string& path) { return absl::EndsWithIgnoreCase(path, ".tex"); }

ReportOutput::ReportOutput(const std::string& path, const Notify& note)
    : output_(GuardForSealedText(path, note)) {}

std::string ReportOutput::Save(const ReportSubject& subject) {
  return SaveSealed(output_, ReportPage(subject), Markup::kHtml);
}

LatexOutput::Paths LatexOutput::PathsFor(const std::string& path) {
  if (IsStream(path)) return {path, std::nullopt};
  return {path, std::filesystem::path(path).replace_extension(".bib")};
}

LatexOutput::LatexOutput(const std::string& path, const Notify& note)
    : latex_(GuardForSealedText(path, note)) {
  const std::optional<std::string> bibliography = PathsFor(path).bibliography;
  if (!bibliography) return;
  bibliography_ = GuardForSealedText(*bibliography, note);
  CheckDistinct({{"the LaTeX", path}, {"the bibliography", *bibliography}});
}

LatexOutput::Paths LatexOutput::Save(const std::string& latex) {
  Paths written = {SaveSealed(latex_, latex, Markup::kTex), std::nullopt};
  if (bibliography_) {
    written.bibliography = SaveSealed(*bibliography_, BibtexEntries(), Markup::kTex);
  }
  return written;
}

}  // namespace omegabound::library
