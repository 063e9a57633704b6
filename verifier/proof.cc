// The public C++ interface to the verifier.
#include "common/failure.h"
#include "omegabound/verifier.h"
#include "verifier/figures.h"
#include "verifier/verify.h"

namespace omegabound {
namespace {

Proof Prove(Input input, const std::string& claim) {
  const verifier::Verdict verdict = verifier::Verify(std::move(input));
  if (!claim.empty()) verifier::CheckClaim(verdict, ParseRational(claim));
  const verifier::Figures figures =
      verifier::ShownFigures(verdict, verdict.omega, verifier::kPlaces);
  return {.omega = ExactText(verdict.omega, verifier::kPlaces),
          .omega_exact = FractionText(verdict.omega),
          .e_total = figures.e_total,
          .m_total = figures.m_total,
          .level = verdict.program.level,
          .q = verdict.program.q,
          .k = ExactText(verdict.program.k),
          .extraction = Name(verdict.program.extraction),
          .theorem = RestsOn(verdict.program)};
}

}  // namespace

absl::StatusOr<Proof> VerifyFile(const std::string& path, const std::string& claim) {
  return Catching(
      [&] { return InFile(DisplayName(path), [&] { return Prove(Input::Open(path), claim); }); });
}

absl::StatusOr<Proof> VerifyBytes(const std::string& bytes, const std::string& claim) {
  return Catching([&] { return Prove(Input::FromBytes(bytes), claim); });
}

}  // namespace omegabound
