// Paper, section 2.3, "Complete split distributions". Everything here is exact.
#pragma once

#include <array>
#include <vector>

#include "verifier/block.h"
#include "verifier/bounds.h"

namespace omegabound::verifier {

// Numerators, over the classes of one sum. All the betas of a level have one denominator, so
// that they can be added as they are.
using Beta = std::vector<Integer>;
using BetaByAxis = std::array<Beta, 3>;

// All that a block needs to know of a child.
struct Child {
  BetaByAxis beta;
  UpperFixed entropy;  // Of a zero shape: H(beta), which is the same on both its other axes.
};

// Of a zero shape: those that its `beta` runs over.
const std::vector<WordClass>& LeafWords(const Certificate& certificate,
                                        const Certificate::Node& leaf);

void AddScaled(Beta& sum, const Integer& factor, const Beta& term);

BetaByAxis LeafBeta(const Certificate& certificate, const Certificate::Node& leaf);

// beta^(r) of a positive node, from `below`, which holds each child at its index.
// Its denominator is that of the node's level, over the certificate's.
BetaByAxis BlockBeta(const Program& program, const Block& block, const std::vector<Child>& below);

}  // namespace omegabound::verifier
