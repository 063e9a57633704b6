// Paper, section 2.3, "Complete split distributions". Everything here is exact.
#pragma once

#include <array>
#include <vector>

#include "verifier/block.h"

namespace omegabound::verifier {

// Numerators, over the classes of one sum. All the betas of a level have one denominator, so
// that they can be added as they are.
using Beta = std::vector<Integer>;
using BetaByAxis = std::array<Beta, 3>;

void AddScaled(Beta& sum, const Integer& factor, const Beta& term);

BetaByAxis LeafBeta(const Certificate& certificate, const Certificate::Node& leaf);

// beta^(r) of a positive node, from `betas`, which holds each child's at the child's index.
// Its denominator is that of the node's level, over the certificate's.
BetaByAxis BlockBeta(const Program& program, const Block& block,
                     const std::vector<BetaByAxis>& betas);

}  // namespace omegabound::verifier
