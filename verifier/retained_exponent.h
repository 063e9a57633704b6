// Paper, section 2.3, "Retained exponent at root node" and "at level l >= 3".
#pragma once

#include "verifier/bounds.h"
#include "verifier/split_distributions.h"

namespace omegabound::verifier {

// By role, or by axis.
using Triple = std::array<LowerBound, 3>;

inline LowerBound Min(const Triple& triple) { return Min(triple[0], Min(triple[1], triple[2])); }

inline void AddScaled(Triple& sum, const Rational& factor, const Triple& term) {
  for (size_t i = 0; i < sum.size(); ++i) sum[i] += factor * term[i];
}

// Both give the three entries of a block's minimum, by role, for a unit of the block's mass.
// `betas` holds each child's at the child's index.
Triple RootExponents(const Certificate& certificate, const Block& block,
                     const std::vector<BetaByAxis>& betas);
Triple NodeExponents(const Certificate& certificate, const Block& block, const Shape& shape,
                     const BetaByAxis& block_beta, const std::vector<BetaByAxis>& betas);

}  // namespace omegabound::verifier
