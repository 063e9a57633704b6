#include <filesystem>
#include <iostream>

#include "absl/strings/match.h"
#include "apps/cli/command_line.h"
#include "apps/cli/guarded_output.h"
#include "apps/cli/summary.h"
#include "apps/report/report.h"
#include "common/io/output.h"
#include "common/io/printable.h"
#include "common/limits.h"
#include "library/certification.h"
#include "optimizer/files/point_file.h"

namespace omegabound {
namespace {

constexpr const char* kDefaultOutput = "certificate.json.zst";

struct Flags {
  std::vector<std::string> paths;
  std::optional<std::string> out;
  std::optional<std::string> report;
  std::optional<Rational> claim;
  std::optional<int64_t> q;
  bool json = false;
};

// A certificate as it lies on the disk.
struct Stored {
  std::string path;
  std::string bytes;
};

void CheckDistinct(const std::string& path, const char* flag, const std::string& other) {
  std::error_code ignored;
  const auto resolved = [&](const std::string& name) {
    return std::filesystem::weakly_canonical(std::filesystem::absolute(name), ignored);
  };
  if (!IsStream(path) && resolved(path) == resolved(other)) {
    Fail(path, ": ", flag, " names a file that this run needs for something else");
  }
}

GuardedOutput::Result InspectCertificate(const std::string& path) {
  const verifier::Verdict verdict = verifier::Verify(Input::Open(path));
  return {verdict.program, verdict.omega.get_d()};
}

Stored WriteCertificate(const Solution& solution, const std::string& name, const std::string& out) {
  GuardedOutput output(out, InspectCertificate);
  const CertificateDraft draft = InFile(name, [&] { return DraftCertificate(solution); });
  Stored stored = {"", absl::EndsWith(out, ".json") ? draft.text : Compress(draft.text)};
  stored.path = output.Save(stored.bytes, {solution.program, draft.omega.get_d()});
  if (!IsStream(stored.path)) stored.bytes = Input::Open(stored.path).Raw();
  return stored;
}

int Certify(const Flags& flags) {
  const std::string& path = flags.paths.front();
  const std::string name = DisplayName(path);
  const std::string out = flags.out.value_or(kDefaultOutput);
  if (flags.report) {
    CheckWritable(*flags.report);
    CheckDistinct(*flags.report, "--report", path);
    CheckDistinct(*flags.report, "--report", out);
    CheckReplaceableByReport(*flags.report);
  }
  Input input = InFile(name, [&] { return Input::Open(path); });
  const PointFile point = InFile(name, [&] { return ReadPoint(input, flags.q); });
  if (flags.q && *flags.q != point.solution.program.q) {
    Fail(name, ": is for q = ", point.solution.program.q, ", but --q says ", *flags.q);
  }
  const bool is_certificate = point.format == PointFormat::kCertificate;
  if (is_certificate && (!flags.report || flags.out)) {
    Fail(name,
         ": is a certificate already; `verify` checks it, and --report without --out shows it");
  }
  if (!is_certificate) CheckDistinct(out, "--out", path);
  const Stored stored =
      is_certificate ? Stored{name, input.Raw()} : WriteCertificate(point.solution, name, out);

  const verifier::Verdict verdict = InFile(stored.path, [&] {
    verifier::Verdict checked = verifier::Verify(Input::FromBytes(stored.bytes));
    if (flags.claim) verifier::CheckClaim(checked, *flags.claim);
    return checked;
  });
  if (flags.report) {
    WriteAtomically(*flags.report,
                    ReportPage({verdict, point.solution, stored.path, stored.bytes}));
  }
  if (flags.json) {
    JsonObject json = ProvedJson(verdict, flags.claim);
    json.AddString("file", Printable(stored.path));
    if (flags.report) json.AddString("report", Printable(*flags.report));
    std::cout << json.Text() << "\n";
  } else {
    std::cout << ProvedSummary(verdict, flags.claim) << "Certificate: " << Printable(stored.path)
              << "\n";
    if (flags.report) std::cout << "Report: " << Printable(*flags.report) << "\n";
  }
  return kExitDone;
}

}  // namespace
}  // namespace omegabound

int main(int argc, char** argv) {
  omegabound::Flags flags;
  omegabound::CommandLine command_line(
      "certify", "Round a solution to exact numbers, write its certificate, and verify that file.",
      omegabound::kVerdictExitCodes);
  command_line.Files("SOLUTION", "A solution or a MATLAB file; - is standard input", false,
                     flags.paths);
  command_line.Text("--out CERT", "Where to write (default certificate.json.zst); *.json is plain",
                    flags.out);
  command_line.Exact("--claim X", "Also check that the bound is at most X", flags.claim);
  command_line.Whole("--q N", "The q of a MATLAB file, which does not hold it", 1,
                     omegabound::limits::kLargestQ, flags.q);
  command_line.Text("--report FILE.html",
                    "Also write a page about the bound; takes a certificate too", flags.report);
  command_line.Switch("--json", "Print one JSON object", flags.json);
  return command_line.Run(argc, argv, [&] { return omegabound::Certify(flags); });
}
