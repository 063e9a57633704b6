#include <filesystem>

#include "absl/strings/match.h"
#include "apps/cli/command_line.h"
#include "apps/cli/summary.h"
#include "apps/report/latex.h"
#include "apps/report/report.h"
#include "common/io/output.h"
#include "common/io/printable.h"
#include "common/limits.h"
#include "library/export.h"
#include "library/save.h"
#include "library/seal.h"

namespace omegabound {
namespace {

using library::GuardedOutput;
using library::Markup;
using library::OnBetterFile;

constexpr const char* kDefaultOutput = "certificate.json.zst";

struct Flags {
  std::vector<std::string> paths;
  std::optional<std::string> out;
  std::optional<std::string> report;
  std::optional<std::string> latex;
  std::optional<std::string> exported;
  std::optional<Rational> claim;
  std::optional<int64_t> q;
  bool json = false;
};

// Beside the statement; or, for a stream, nowhere but in the statement's comments.
std::optional<std::string> BibliographyPath(const std::optional<std::string>& latex) {
  if (!latex || IsStream(*latex)) return std::nullopt;
  return std::filesystem::path(*latex).replace_extension(".bib");
}

// What is asked for besides the certificate. Making one finds out whether all can be written.
class Extras {
 public:
  explicit Extras(const Flags& flags) {
    const auto sealed = [this](const char* flag, const std::optional<std::string>& path,
                               std::optional<GuardedOutput>& output) {
      if (!path) return;
      KeepResultsOutOf(*path);
      output.emplace(*path, library::InspectSealed, OnBetterFile::kMovesAside, Note);
      paths.emplace_back(flag, *path);
    };
    sealed("--report", flags.report, report_);
    sealed("--latex", flags.latex, latex_);
    sealed("--latex", BibliographyPath(flags.latex), bibliography_);
    if (flags.exported) {
      KeepResultsOutOf(*flags.exported);
      library::CheckExportable({}, *flags.exported);
      export_.emplace(*flags.exported, OnBetterFile::kStays, Note);
      paths.emplace_back("--export", *flags.exported);
    }
  }

  // Returns each path that it wrote to, after its key in JSON.
  std::vector<std::pair<std::string, std::string>> Write(const ReportSubject& subject) {
    std::vector<std::pair<std::string, std::string>> written;
    const auto save = [&](const char* key, GuardedOutput& output, const std::string& text) {
      written.emplace_back(key, output.SaveOrRescue(text, std::nullopt));
    };
    if (report_) save("report", *report_, library::Sealed(ReportPage(subject), Markup::kHtml));
    if (latex_) save("latex", *latex_, library::Sealed(LatexStatement(subject), Markup::kTex));
    if (bibliography_)
      save("bibtex", *bibliography_, library::Sealed(BibtexEntries(), Markup::kTex));
    if (export_) written.emplace_back("export", export_->Save(subject.certified));
    return written;
  }

  std::vector<std::pair<std::string, std::string>> paths;  // Each after its flag.

 private:
  std::optional<GuardedOutput> report_, latex_, bibliography_;
  std::optional<library::PointOutput> export_;
};

void CheckPathsDiffer(const std::string& input, const Extras& extras,
                      const std::optional<std::string>& out) {
  std::vector<std::pair<std::string, std::string>> paths;
  if (input != "-") paths.emplace_back("", input);
  if (out) paths.emplace_back("--out", *out);
  paths.insert(paths.end(), extras.paths.begin(), extras.paths.end());
  library::CheckDistinct(paths);
}

void Print(const Flags& flags, const verifier::Verdict& verdict, const std::string& path,
           const std::vector<std::pair<std::string, std::string>>& written) {
  static const std::map<std::string, std::string> labels = {
      {"report", "Report"}, {"latex", "LaTeX"}, {"bibtex", "BibTeX"}, {"export", "Export"}};
  JsonObject json = ProvedJson(verdict, flags.claim).AddString("file", Printable(path));
  std::string text =
      absl::StrCat(ProvedSummary(verdict, flags.claim), "Certificate: ", Printable(path), "\n");
  for (const auto& [key, file] : written) {
    json.AddString(key, Printable(file));
    absl::StrAppend(&text, labels.at(key), ": ", Printable(file), "\n");
  }
  Results() << (flags.json ? json.Text() + "\n" : text);
}

int Certify(const Flags& flags) {
  const std::string& input = flags.paths.front();
  const std::string name = DisplayName(input);
  const std::string out = flags.out.value_or(kDefaultOutput);
  KeepResultsOutOf(out);
  Extras extras(flags);
  CheckPathsDiffer(input, extras, flags.out);
  if (flags.report) CheckReplaceableByReport(*flags.report);
  if (flags.out) CheckWritable(out);

  library::PointFile point = library::LoadPoint(input, flags.q, Note);
  library::CheckQ(point, input, flags.q);
  InFile(name, [&] { library::CheckCertifiable(point.solution.program); });
  if (flags.exported) library::CheckExportable(point.solution.program, *flags.exported);
  library::Certified certified;
  std::string path = name;
  if (point.format == library::PointFormat::kCertificate) {
    if (extras.paths.empty() || flags.out) {
      Fail(name,
           ": is a certificate already; `verify` checks it, and --report, --latex or --export "
           "without --out take it");
    }
    certified = InFile(name, [&] { return library::Verified(std::move(point.certificate)); });
  } else {
    CheckPathsDiffer(input, extras, out);
    library::CertificateOutput output(out, OnBetterFile::kStays, Note);
    certified =
        InFile(name, [&] { return library::Certify(point.solution, output.WantsCompression()); });
    path = output.Save(certified);
  }
  if (flags.claim) InFile(path, [&] { verifier::CheckClaim(certified.verdict, *flags.claim); });
  Print(flags, certified.verdict, path, extras.Write({certified, point.solution, path}));
  return kExitDone;
}

}  // namespace
}  // namespace omegabound

int main(int argc, char** argv) {
  omegabound::Flags flags;
  omegabound::CommandLine command_line(
      "certify", "Round a solution to exact numbers, write its certificate, and verify that file.",
      absl::StrCat("With --report, --latex or --export, SOLUTION may be a certificate.\n",
                   omegabound::kVerdictExitCodes));
  command_line.Files("SOLUTION", "A solution, or a MATLAB, NumPy or text file; - is standard input",
                     false, flags.paths);
  command_line.Text(
      "--out CERT",
      "Where to write (default certificate.json.zst); *.json is plain, - is standard output",
      flags.out);
  command_line.Exact("--claim X", "Also check that the bound is at most X", flags.claim);
  command_line.Whole("--q N", "The q of a MATLAB, NumPy or text file, which does not hold it", 1,
                     omegabound::limits::kLargestQ, flags.q);
  command_line.Text("--report FILE.html", "Also write a page that explains the bound",
                    flags.report);
  command_line.Text("--latex FILE.tex", "Also write a statement for a paper, and FILE.bib",
                    flags.latex);
  command_line.Text("--export FILE", "Also write the point as *.npz, *.npz.xz or *.mat",
                    flags.exported);
  command_line.Switch("--json", "Print one JSON object", flags.json);
  return command_line.Run(argc, argv, [&] { return omegabound::Certify(flags); });
}
