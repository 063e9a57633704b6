// Paper, section 2.3, "Retained exponent at root node" and "at level l >= 3".
#pragma once

#include "verifier/bounds.h"
#include "verifier/split_distributions.h"

namespace omegabound::verifier {

// By role, or by axis.
using FixedTriple = std::array<LowerFixed, 3>;

// Both give the three entries of a block's minimum, by role, for a unit of the block's mass.
// `below` holds each child at its index.
FixedTriple RootExponents(const Certificate& certificate, const Block& block,
                          const std::vector<Child>& below);
FixedTriple NodeExponents(const Certificate& certificate, const Block& block, const Shape& shape,
                          const BetaByAxis& block_beta, const std::vector<Child>& below);

}  // namespace omegabound::verifier
