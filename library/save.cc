#include "library/save.h"

#include <unistd.h>

#include "absl/strings/match.h"
#include "common/files/certificate_file.h"
#include "common/io/output.h"
#include "common/work/watch.h"
#include "library/export.h"
#include "optimizer/objective/evaluate.h"
#include "optimizer/rounding/round.h"
#include "solution/solution_file.h"

namespace omegabound::library {

namespace {

// Only the verifier can tell a certificate from a file that looks like one.
Score InspectCertificate(const std::string& path) {
  const verifier::Verdict verdict = verifier::Verify(Input::Open(path));
  return {verdict.program, verdict.omega.get_d()};
}

// In floating point. It only decides which of two files gets the name, so no proof is needed.
Score InspectPoint(const std::string& path, PointFormat format, std::optional<int64_t> q) {
  // Our own export reads without a note, unless the Omega that it stores is not that of this q.
  const PointFile found = LoadPoint(path, q, [](const std::string& note) { Fail(note); });
  if (found.format != format || !found.written_by_us) Fail("is another kind of file");
  // DeepMind's formats store no Omega, and so nothing in them tells their q.
  const bool q_is_assumed =
      format == PointFormat::kVector && !absl::StartsWith(Input::Open(path).Map(), "MATLAB");
  return {found.solution.program, EvaluateSolution(found.solution).omega, q_is_assumed};
}

}  // namespace

GuardedOutput::Inspector InspectorOf(PointFormat format, std::shared_ptr<const int64_t> q) {
  if (format == PointFormat::kCertificate) return InspectCertificate;
  return [format, q = std::move(q)](const std::string& path) {
    return InspectPoint(path, format, q ? std::optional(*q) : std::nullopt);
  };
}

PointOutput::PointOutput(const std::string& path, OnBetterFile on_better, const Notify& note)
    : q_(std::make_shared<int64_t>()),
      note_(note),
      output_(path,
              InspectorOf(IsExportName(path) ? PointFormat::kVector : PointFormat::kSolution, q_),
              on_better, note) {}

std::string PointOutput::Bytes(const Solution& point) const {
  const std::string text = SolutionText(point);
  return absl::EndsWith(output_.path(), ".zst") ? Compress(text) : text;
}

void PointOutput::Checkpoint(const Solution& point, double omega) {
  if (IsStream(output_.path())) return;
  try {
    output_.Save(Bytes(point), Score{point.program, omega});
  } catch (const Failure& failure) {
    note_(absl::StrCat(failure.what(), "; the search goes on"));
  }
}

std::string PointOutput::Save(const Solution& point, double omega) {
  if (IsExportName(output_.path())) {
    CheckExportable(point.program, output_.path());
    return SaveExport(Round(point));
  }
  const NoCancel scope;
  return output_.SaveOrRescue(Bytes(point), Score{point.program, omega});
}

std::string PointOutput::Save(const Certified& certified) {
  const Certificate certificate = ReadCertificate(JsonDocument::Parse(certified.bytes));
  return SaveExport(certificate);
}

std::string PointOutput::SaveExport(const Certificate& certificate) {
  *q_ = certificate.program.q;
  const Exported exported = Export(certificate, output_.path(), note_);
  return output_.SaveOrRescue(exported.bytes, Score{certificate.program, exported.omega});
}

CertificateOutput::CertificateOutput(const std::string& path, OnBetterFile on_better,
                                     const Notify& note)
    : output_(path, InspectorOf(PointFormat::kCertificate), on_better, note) {}

bool WantsCompression(const std::string& path) {
  return !absl::EndsWith(path, ".json") && !(IsStandardOutput(path) && isatty(STDOUT_FILENO) != 0);
}

std::string CertificateOutput::Save(const Certified& certified) {
  const verifier::Verdict& verdict = certified.verdict;
  return output_.SaveOrRescue(certified.bytes, Score{verdict.program, verdict.omega.get_d()});
}

}  // namespace omegabound::library
