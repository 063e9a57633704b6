// Logarithms and entropies, in bits. This is the only place where anything is rounded.
#pragma once

#include <span>
#include <vector>

#include "common/words.h"
#include "verifier/bounds.h"

namespace omegabound::verifier {

// Every result is a multiple of 2^-kFractionBits, so that sums of them keep a small denominator.
inline constexpr int kFractionBits = 80;

// Of a positive integer.
template <Side side>
Bound<side> Log2(const Integer& n);

// Of the distribution in proportion to `counts`, or 0 if all are 0. With `classes`, count i is
// spread evenly over the words of class i.
template <Side side>
Bound<side> Entropy(const std::vector<Integer>& counts, std::span<const WordClass> classes = {});

}  // namespace omegabound::verifier
