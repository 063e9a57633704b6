#include "library/certification.h"

#include <cmath>

#include "common/files/certificate_file.h"
#include "common/io/output.h"
#include "optimizer/objective/evaluate.h"
#include "optimizer/rounding/round.h"

namespace omegabound::library {
namespace {

// Short of the verifier's own, so that a checker with coarser logarithms agrees.
constexpr int kClaimPlaces = 12;
// What rounding and the evaluator's own error come to, on nearly every point.
constexpr double kEstimateError = 1e-13;

// Each copy of a large certificate is gone before the next is made.
Certified WrittenAndProved(const Solution& solution, const Rational& claim, bool compressed) {
  std::string bytes = [&] {
    Certificate certificate = Round(solution);
    certificate.claim = claim;
    return CertificateText(certificate);
  }();
  if (compressed) bytes = Compress(bytes);
  const Certificate read = ReadCertificate(JsonDocument::Parse(bytes));
  if (read.claim != claim) Fail("the certificate does not read back as it was written");
  return {std::move(bytes), verifier::ProveBound(read)};
}

}  // namespace

Rational ClaimAbove(const Rational& omega) {
  return ParseRational(
      DecimalAbove(omega + Fraction(1, PowerOfTen(verifier::kPlaces)), kClaimPlaces));
}

void CheckCertifiable(const Program& program) {
  if (!program.IsConjecture()) return;
  throw Failure(kRefused,
                "its assembly is an unproved conjecture, so it cannot be certified; "
                "a conditional certificate can give its exact figures");
}

// The claim is guessed from floating point, so that one run of the verifier is nearly always
// enough.
Certified Certify(const Solution& solution, bool compressed) {
  CheckCertifiable(solution.program);
  const double estimate = EvaluateSolution(solution).omega;
  Rational claim = std::isfinite(estimate) ? ClaimAbove(estimate + kEstimateError) : 0;
  Certified certified = WrittenAndProved(solution, claim, compressed);
  const Rational best = ClaimAbove(certified.verdict.omega);
  if (claim < best || claim > best + Fraction(1, PowerOfTen(kClaimPlaces))) {
    claim = best;
    certified = WrittenAndProved(solution, claim, compressed);
  }
  verifier::CheckClaim(certified.verdict, claim);
  return certified;
}

Certified Verified(std::string bytes) {
  verifier::Verdict verdict = verifier::Verify(Input::FromBytes(bytes));
  return {std::move(bytes), std::move(verdict)};
}

Solution PointOf(const Certified& certified) {
  return ToSolution(ReadCertificate(JsonDocument::Parse(certified.bytes)));
}

std::string Repacked(std::string bytes, bool compressed) {
  Input input = Input::FromBytes(bytes);
  input.Rewind();
  if (input.IsCompressed() == compressed) return bytes;
  std::string text;
  for (auto chunk = input.Next(); !chunk.empty(); chunk = input.Next())
    absl::StrAppend(&text, chunk);
  return compressed ? Compress(text) : text;
}

Certified WithCompression(Certified certified, bool compressed) {
  return {Repacked(std::move(certified.bytes), compressed), std::move(certified.verdict)};
}

}  // namespace omegabound::library
