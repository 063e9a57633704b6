#include "apps/conditional/verify_each.h"

#include "apps/cli/command_line.h"
#include "apps/cli/summary.h"
#include "apps/conditional/statement.h"
#include "common/files/conditional_file.h"
#include "common/io/printable.h"

namespace omegabound {
namespace {

std::string VerifyEitherKind(const std::string& path, const std::optional<Rational>& claim,
                             bool json) {
  const auto line = [&](JsonObject object) {
    return object.AddString("file", Printable(path)).Text() + "\n";
  };
  Input input = Input::Open(path);
  const JsonDocument document = JsonDocument::Parse(input);
  if (!IsConditional(document)) {
    const verifier::Verdict verdict = verifier::Verify(std::move(input));
    if (claim) verifier::CheckClaim(verdict, *claim);
    return json ? line(ProvedJson(verdict, claim)) : ProvedSummary(verdict, claim);
  }
  const verifier::Inequality inequality = verifier::VerifyConditional(document);
  if (claim) verifier::CheckClaim(inequality, *claim);
  return json ? line(ConditionalJson(inequality, claim)) : ConditionalSummary(inequality, claim);
}

}  // namespace

int VerifyEachOfEitherKind(const std::vector<std::string>& paths,
                           const std::optional<Rational>& claim, bool json) {
  int worst = kExitDone;
  for (const std::string& path : paths) {
    const absl::StatusOr<std::string> text = Catching([&] {
      return InFile(DisplayName(path), [&] { return VerifyEitherKind(path, claim, json); });
    });
    if (text.ok()) {
      Results() << *text << std::flush;
    } else {
      worst = std::max(worst, ComplainOfFile(text.status(), path, paths.size(), json));
    }
  }
  return worst;
}

}  // namespace omegabound
