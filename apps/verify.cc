#include "verifier/verify.h"

#include <iostream>
#include <set>

#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "apps/cli/command_line.h"
#include "apps/cli/summary.h"
#include "common/io/printable.h"
#include "verifier/convexity.h"

namespace omegabound {
namespace {

using verifier::kPlaces;
using verifier::Verdict;

struct Flags {
  std::vector<std::string> paths;
  std::optional<Rational> claim;
  std::optional<Rational> at;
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
    std::cout << absl::StrFormat(kRow, "k", "omega(1,k,1) <=", "level", "q", "extraction", "file");
  std::set<std::string> theorems;
  int exit_code = kExitDone;
  for (const std::string& path : flags.paths) {
    const absl::StatusOr<Verdict> verdict = Catching([&] { return VerifyPath(path, flags.claim); });
    if (!verdict.ok()) {
      exit_code = std::max(exit_code, Complain(verdict.status()));
    } else if (flags.json) {
      std::cout << ProvedJson(*verdict, flags.claim).AddString("file", Printable(path)).Text()
                << "\n";
    } else if (table) {
      const Program& program = verdict->program;
      theorems.insert(absl::StrCat("Rows with extraction ", Name(program.extraction),
                                   program.k == 1 ? "" : " and k ≠ 1", " rest on ",
                                   Theorem(program), ".\n"));
      std::cout << absl::StrFormat(kRow, ExactText(program.k),
                                   DecimalAbove(verdict->omega, kPlaces),
                                   std::to_string(program.level), std::to_string(program.q),
                                   Name(program.extraction), Printable(path));
    } else {
      std::cout << ProvedSummary(*verdict, flags.claim);
    }
    std::cout.flush();
  }
  std::cout << absl::StrJoin(theorems, "");
  return exit_code;
}

int Interpolate(const Flags& flags, const Rational& k) {
  std::vector<Verdict> verdicts;
  std::set<Rational> range;
  for (const std::string& path : flags.paths) {
    range.insert(verdicts.emplace_back(VerifyPath(path, std::nullopt)).program.k);
  }
  const std::optional<verifier::Chord> chord = verifier::LowestChord(verdicts, k);
  if (!chord) {
    throw Failure(kRefused,
                  absl::StrCat("k = ", ExactText(k), " is outside the range of these ",
                               "certificates, ", ExactText(*range.begin()), " to ",
                               ExactText(*range.rbegin()), ", so convexity gives no bound"));
  }
  const std::string omega = DecimalAbove(chord->omega, kPlaces);
  if (flags.claim && *flags.claim < chord->omega) {
    throw Failure(kRefused,
                  absl::StrCat("claim: ", ExactText(*flags.claim),
                               " does not follow: convexity gives only ", omega, " [claim]"));
  }
  std::vector<size_t> used = {chord->left};
  if (chord->right != chord->left) used.push_back(chord->right);
  if (flags.json) {
    const auto source = [&](size_t i) {
      return ProvedJson(verdicts[i], std::nullopt)
          .AddString("file", Printable(flags.paths[i]))
          .Text();
    };
    std::cout << JsonObject()
                     .AddString("omega", omega)
                     .AddString("omega_exact", FractionText(chord->omega))
                     .Add("k", JsonExact(k))
                     .Add("certificates", JsonList(used, source))
                     .Text()
              << "\n";
    return kExitDone;
  }
  std::cout << "Proved: " << ExponentName(k) << " ≤ " << omega
            << (used.size() > 1 ? ", by convexity in k between\n" : ", by\n");
  for (const size_t i : used) {
    std::cout << "  " << Printable(flags.paths[i]) << ": " << ExponentName(verdicts[i].program.k)
              << " ≤ " << DecimalAbove(verdicts[i].omega, kPlaces)
              << "\n    Rests on: " << Theorem(verdicts[i].program) << "\n";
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
  command_line.Switch("--json", "Print one JSON object for each certificate", flags.json);
  return command_line.Run(argc, argv, [&] {
    return flags.at ? omegabound::Interpolate(flags, *flags.at) : omegabound::VerifyEach(flags);
  });
}
