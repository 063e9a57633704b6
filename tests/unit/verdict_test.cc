// The verifier's results, on a certificate as the first release wrote it.
#include <gtest/gtest.h>

#include "common/files/certificate_file.h"
#include "common/work/threads.h"
#include "omegabound/verifier.h"
#include "verifier/figures.h"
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

// No reader gives it one, but the rounding can.
TEST(Verdict, APointWithAConjectureProvesNothing) {
  Input input = Input::Open(kPath);
  Certificate certificate = ReadCertificate(JsonDocument::Parse(input));
  certificate.program.conjecture = std::make_shared<Conjecture>();
  EXPECT_THROW(ProveBound(certificate), Failure);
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

TEST(Verdict, TheShownFiguresSatisfyTheConstraint) {
  Verdict verdict = Verify(Input::Open(kPath));
  for (const int places : {1, 9, 15}) {
    const Figures shown = ShownFigures(verdict, verdict.omega, places);
    EXPECT_LE(ParseRational(shown.e_total), verdict.parts.e_total.value());
    EXPECT_LE(ParseRational(shown.m_total), verdict.parts.m_total.value());
    EXPECT_GE(ParseRational(shown.needed), verdict.needed.value());
    EXPECT_GE(ParseRational(shown.e_total) + ParseRational(shown.m_total) * verdict.omega,
              ParseRational(shown.needed));
  }
  verdict.parts.e_total = LowerBound(Fraction(1, 3));
  verdict.parts.m_total = LowerBound(Fraction(1, 3));
  verdict.needed = UpperBound(1);
  EXPECT_EQ(ShownFigures(verdict, 2, 15).e_total, "1/3");
}

TEST(Verdict, ThreadsChangeNeitherTheBoundNorTheMessage) {
  Input input = Input::Open(OMEGABOUND_SOURCE "/certificates/level3.json.zst");
  const Certificate valid = ReadCertificate(JsonDocument::Parse(input));
  Certificate broken = valid;
  for (Certificate::Node& node : broken.nodes) {
    for (Certificate::Region& region : node.regions) region.witness.epsilon = -1;
  }
  const auto outcome = [&](int threads) {
    const ThreadLimit limit(threads);
    const Verdict verdict = ProveBound(valid);
    return absl::StrCat(FractionText(verdict.parts.e_total.value()), " ",
                        FractionText(verdict.parts.m_total.value()),
                        Catching([&] { return ProveBound(broken); }).status().message());
  };
  const std::string alone = outcome(1);
  EXPECT_TRUE(alone.ends_with("[epsilon]"));
  for (const int threads : {2, 3, 16}) EXPECT_EQ(outcome(threads), alone);
}

TEST(Verdict, TheMaximumEntropyIsChargedTwiceEpsilon) {
  Input input = Input::Open(kPath);
  Certificate certificate = ReadCertificate(JsonDocument::Parse(input));
  Certificate::Witness& witness = certificate.root.front().witness;
  witness.epsilon = certificate.denominator / 4;
  EXPECT_EQ(MaxEntropy(RootBlocks(certificate).front(), certificate.denominator).value(),
            Entropy<Side::kUpper>(witness.y).value() + (Integer(1) << (kFractionBits - 1)));
}

}  // namespace
}  // namespace omegabound::verifier
