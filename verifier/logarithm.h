// Logarithms and entropies, in bits. Every logarithm's bounds come from MPFR, here.
#pragma once

#include <span>
#include <vector>

#include "common/math/words.h"
#include "verifier/bounds.h"

namespace omegabound::verifier {

// The two bounds of a logarithm are 2^-kEnclosureBits apart.
inline constexpr int kEnclosureBits = 90;

// Of a positive integer.
template <Side side>
Fixed<side> Log2(const Integer& n);

// Of the distribution in proportion to `counts`, or 0 if all are 0. With `classes`, count i is
// spread evenly over the words of class i.
template <Side side>
Fixed<side> Entropy(const std::vector<Integer>& counts, std::span<const WordClass> classes = {});

}  // namespace omegabound::verifier
