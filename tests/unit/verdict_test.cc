// The verifier's results, on a certificate as the first release wrote it.
#include <gtest/gtest.h>

#include "common/files/certificate_file.h"
#include "omegabound/verifier.h"
#include "verifier/logarithm.h"
#include "verifier/max_entropy.h"
#include "verifier/verify.h"

namespace omegabound::verifier {
namespace {

constexpr const char* kPath = OMEGABOUND_SOURCE "/tests/released/v1/certificate.json.zst";

TEST(Verdict, OmegaIsTheLeastFeasibleDecimal) {
  const Verdict verdict = Verify(Input::Open(kPath));
  EXPECT_NO_THROW(CheckClaim(verdict, verdict.omega));
  EXPECT_THROW(CheckClaim(verdict, verdict.omega - Fraction(1, PowerOfTen(kPlaces))), Failure);
}

TEST(Verdict, ThePublicFiguresErrOnTheSafeSide) {
  const Verdict verdict = Verify(Input::Open(kPath));
  const absl::StatusOr<Proof> proof = VerifyFile(kPath);
  ASSERT_TRUE(proof.ok());
  EXPECT_EQ(ParseRational(proof->omega), verdict.omega);
  EXPECT_EQ(ParseRational(proof->omega_exact), verdict.omega);
  EXPECT_LT(ParseRational(proof->e_total), verdict.parts.e_total.value());
  EXPECT_LT(ParseRational(proof->m_total), verdict.parts.m_total.value());
  EXPECT_EQ(VerifyFile(kPath, "2.3").status().code(), absl::StatusCode::kFailedPrecondition);
  EXPECT_EQ(VerifyBytes("[").status().code(), absl::StatusCode::kInvalidArgument);
}

TEST(Verdict, TheMaximumEntropyIsChargedTwiceEpsilon) {
  Input input = Input::Open(kPath);
  Certificate certificate = ReadCertificate(JsonDocument::Parse(input));
  Certificate::Witness& witness = certificate.root.front().witness;
  witness.epsilon = certificate.denominator / 4;
  EXPECT_EQ(MaxEntropy(RootBlocks(certificate).front(), certificate.denominator).value(),
            Entropy<Side::kUpper>(witness.y).value() + Fraction(1, 2));
}

}  // namespace
}  // namespace omegabound::verifier
