#include "library/certification.h"

#include "common/files/certificate_file.h"
#include "common/io/output.h"
#include "optimizer/rounding/round.h"
#include "verifier/verify.h"

namespace omegabound {
namespace {

// Short of the verifier's own, so that a checker with coarser logarithms agrees.
constexpr int kClaimPlaces = 12;

}  // namespace

CertificateDraft DraftCertificate(Solution solution) {
  Certificate certificate = Round(std::move(solution));
  const Rational omega = verifier::ProveBound(certificate).omega;
  const Rational margin = Fraction(1, PowerOfTen(verifier::kPlaces));
  certificate.claim = ParseRational(DecimalAbove(omega + margin, kClaimPlaces));
  return {CertificateText(certificate), omega};
}

Prover MakeProver() {
  return {[](const Solution& solution) { return Compress(DraftCertificate(solution).text); },
          [](const std::string& bytes, const Program& program) {
            const verifier::Verdict verdict = verifier::Verify(Input::FromBytes(bytes));
            if (!SameProblem(verdict.program, program)) Fail("it is for another program");
            return verdict.omega;
          }};
}

}  // namespace omegabound
