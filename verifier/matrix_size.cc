#include "verifier/matrix_size.h"

#include "verifier/logarithm.h"

namespace omegabound::verifier {

Triple MatrixSize(const Certificate& certificate, const Certificate::Node& leaf,
                  const LowerBound& log_q) {
  Triple size;
  if (IsPositive(leaf.shape)) {
    const Rational two_mu = Fraction(2 * leaf.mu, certificate.denominator);
    size.fill(Rational(1 - two_mu) * log_q);
    size[DoubledAxis(leaf.shape)] = two_mu * log_q;
    return size;
  }
  const std::vector<WordClass>& words =
      WordSpace::Of(certificate.program.words, LevelOf(leaf.shape))
          .WithSum(leaf.shape[FirstNonzeroAxis(leaf.shape)]);
  Integer ones;
  for (size_t i = 0; i < words.size(); ++i) ones += leaf.beta[i] * words[i].ones;
  size[FirstZeroAxis(leaf.shape)] =
      Entropy<Side::kLower>(leaf.beta, words) + Fraction(ones, certificate.denominator) * log_q;
  return size;
}

}  // namespace omegabound::verifier
