#include "verifier/matrix_size.h"

#include "verifier/logarithm.h"

namespace omegabound::verifier {

FixedTriple MatrixSize(const Certificate& certificate, const Certificate::Node& leaf,
                       const LowerFixed& log_q) {
  const Integer& unit = certificate.denominator;
  FixedTriple size;
  if (IsPositive(leaf.shape)) {
    size.fill(Times(unit - 2 * leaf.mu, unit, log_q));
    size[DoubledAxis(leaf.shape)] = Times(2 * leaf.mu, unit, log_q);
    return size;
  }
  const std::vector<WordClass>& words = LeafWords(certificate, leaf);
  Integer ones;
  for (size_t i = 0; i < words.size(); ++i) AddProduct(ones, words[i].ones, leaf.beta[i]);
  size[FirstZeroAxis(leaf.shape)] =
      Entropy<Side::kLower>(leaf.beta, words) + Times(ones, unit, log_q);
  return size;
}

}  // namespace omegabound::verifier
