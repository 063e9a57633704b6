#include "verifier/verify.h"

#include <filesystem>
#include <map>
#include <set>

#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "apps/cli/command_line.h"
#include "apps/cli/summary.h"
#include "apps/conditional/verify_each.h"
#include "common/files/certificate_file.h"
#include "common/io/printable.h"
#include "common/text/bound_text.h"
#include "verifier/convexity.h"

namespace omegabound {
namespace {

using verifier::kPlaces;
using verifier::Verdict;

struct Flags {
  std::vector<std::string> paths;
  std::optional<Rational> claim;
  std::optional<Rational> at;
  bool conditional = false;
  bool json = false;
};

Verdict VerifyPath(const std::string& path, const std::optional<Rational>& claim) {
  return InFile(DisplayName(path), [&] {
    Verdict verdict = verifier::Verify(Input::Open(path));
    if (claim) verifier::CheckClaim(verdict, *claim);
    return verdict;
  });
}

// One bad file does not hide the others; the exit code is that of the worst.
int VerifyEach(const Flags& flags) {
  const bool table = flags.paths.size() > 1 && !flags.json;
  static constexpr char kRow[] =  // NOLINT(modernize-avoid-c-arrays): StrFormat checks it.
      "%-9s  %-20s  %-5s  %-3s  %-10s  %s\n";
  if (table)
    Results() << absl::StrFormat(kRow, "k", "omega(1,k,1) <=", "level", "q", "extraction", "file");
  std::set<std::string> theorems;
  int exit_code = kExitDone;
  for (const std::string& path : flags.paths) {
    const absl::StatusOr<Verdict> verdict = Catching([&] { return VerifyPath(path, flags.claim); });
    if (!verdict.ok()) {
      exit_code = std::max(exit_code,
                           ComplainOfFile(verdict.status(), path, flags.paths.size(), flags.json));
    } else if (flags.json) {
      Results() << ProvedJson(*verdict, flags.claim).AddString("file", Printable(path)).Text()
                << "\n";
    } else if (table) {
      const Program& program = verdict->program;
      theorems.insert(absl::StrCat("Rows with extraction ", Name(program.extraction),
                                   program.k == 1 ? "" : " and k ≠ 1", " rest on ",
                                   RestsOn(program), ".\n"));
      Results() << absl::StrFormat(kRow, ExactText(program.k),
                                   DecimalAbove(verdict->omega, kPlaces),
                                   std::to_string(program.level), std::to_string(program.q),
                                   Name(program.extraction), Printable(path));
      const std::string warning = AboveTrivial(verdict->omega, program.k);
      if (!warning.empty()) Note(absl::StrCat(DisplayName(path), ": ", warning));
    } else {
      Results() << ProvedSummary(*verdict, flags.claim);
    }
    Results().flush();
  }
  Results() << absl::StrJoin(theorems, "");
  return exit_code;
}

// A certificate that has been read only as far as its claim, which nothing is taken from but the
// choice of which to verify.
struct Candidate {
  explicit Candidate(const std::string& file) : path(file) {
    InFile(DisplayName(path), [&] {
      Input input = Input::Open(path);
      const Certificate start =
          ReadCertificate(JsonDocument::Parse(input), Extent::kProgramAndClaim);
      claimed = {start.program.k, start.claim};
      if (path == "-" || !std::filesystem::is_regular_file(path)) piped = input.Raw();
    });
  }

  Verdict Verify() const {
    if (!piped) return VerifyPath(path, std::nullopt);
    return InFile(DisplayName(path), [&] { return verifier::Verify(Input::FromBytes(*piped)); });
  }

  std::string path;
  verifier::BoundAtK claimed;
  std::optional<std::string> piped;  // A pipe can be read only once.
};

verifier::Chord ChordAt(const std::vector<verifier::BoundAtK>& bounds, const Rational& k) {
  if (const std::optional<verifier::Chord> chord = verifier::LowestChord(bounds, k)) return *chord;
  std::set<Rational> range;
  for (const verifier::BoundAtK& bound : bounds) range.insert(bound.k);
  throw Failure(kRefused,
                absl::StrCat("k = ", ExactText(k), " is outside the range of these ",
                             "certificates, ", ExactText(*range.begin()), " to ",
                             ExactText(*range.rbegin()), ", so convexity gives no bound"));
}

int Interpolate(const Flags& flags, const Rational& k) {
  std::vector<Candidate> candidates;
  std::vector<verifier::BoundAtK> claimed;
  claimed.reserve(flags.paths.size());
  for (const std::string& path : flags.paths)
    claimed.push_back(candidates.emplace_back(path).claimed);
  const verifier::Chord chosen = ChordAt(claimed, k);
  std::vector<size_t> used = {chosen.left};
  if (chosen.right != chosen.left) used.push_back(chosen.right);

  std::map<size_t, Verdict> verdicts;
  std::vector<verifier::BoundAtK> proved;
  for (const size_t i : used) {
    const Verdict& verdict = verdicts[i] = candidates[i].Verify();
    proved.push_back({verdict.program.k, verdict.omega});
  }
  const verifier::Chord chord = ChordAt(proved, k);
  const std::string omega = DecimalAbove(chord.omega, kPlaces);
  if (flags.claim && *flags.claim < chord.omega) {
    throw Failure(kRefused,
                  absl::StrCat("claim: ", ExactText(*flags.claim),
                               " does not follow: convexity gives only ", omega, " [claim]"));
  }
  if (const std::string warning = AboveTrivial(chord.omega, k); !warning.empty()) Note(warning);
  if (flags.json) {
    const auto source = [&](size_t i) {
      return ProvedJson(verdicts[i], std::nullopt)
          .AddString("file", Printable(flags.paths[i]))
          .Text();
    };
    Results() << JsonObject()
                     .AddString("omega", omega)
                     .AddString("omega_exact", FractionText(chord.omega))
                     .Add("k", JsonExact(k))
                     .Add("certificates", JsonList(used, source))
                     .Text()
              << "\n";
    return kExitDone;
  }
  Results() << "Proved: " << ExponentName(k) << " ≤ " << omega
            << (used.size() > 1 ? ", by convexity in k between\n" : ", by\n");
  for (const size_t i : used) {
    Results() << "  " << Printable(flags.paths[i]) << ": " << ExponentName(verdicts[i].program.k)
              << " ≤ " << DecimalAbove(verdicts[i].omega, kPlaces)
              << "\n    Rests on: " << RestsOn(verdicts[i].program) << "\n";
  }
  return kExitDone;
}

}  // namespace
}  // namespace omegabound

int main(int argc, char** argv) {
  omegabound::Flags flags;
  omegabound::CommandLine command_line(
      "verify", "Check certificates of upper bounds on omega, in exact arithmetic.",
      omegabound::kVerdictExitCodes);
  command_line.Files("CERT", "Certificates, compressed or not; - is standard input", true,
                     flags.paths);
  command_line.Exact("--claim X", "Also check that the bound is at most X", flags.claim);
  command_line.Exact("--at K", "The best bound on omega(1, K, 1) that follows by convexity",
                     flags.at);
  command_line.Switch("--conditional", "Also take conditional certificates, which prove no bound",
                      flags.conditional);
  command_line.Switch("--json", "Print one JSON object for each certificate", flags.json);
  return command_line.Run(argc, argv, [&] {
    if (flags.at) return omegabound::Interpolate(flags, *flags.at);
    if (!flags.conditional) return omegabound::VerifyEach(flags);
    return omegabound::VerifyEachOfEitherKind(flags.paths, flags.claim, flags.json);
  });
}
