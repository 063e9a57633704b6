// Paper, section 2.5: the one quantity that has no closed form.
#pragma once

#include "verifier/block.h"
#include "verifier/bounds.h"

namespace omegabound::verifier {

// The marginal of `counts` on one axis, from the least to the greatest value in the domain.
std::vector<Integer> Marginal(const std::vector<Shape>& domain, const std::vector<Integer>& counts,
                              int axis);

// H^max of the block's alpha. Refuses unless its witness is valid.
UpperFixed MaxEntropy(const Block& block, const Integer& denominator);

}  // namespace omegabound::verifier
