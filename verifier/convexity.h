// omega(1, k, 1) is convex in k, so it lies below every chord between two of its upper bounds.
#pragma once

#include <optional>
#include <vector>

#include "common/math/numbers.h"

namespace omegabound::verifier {

struct BoundAtK {
  Rational k;
  Rational omega;
};

struct Chord {
  Rational omega;
  size_t left;  // The bounds that it joins; the same one if that alone is best.
  size_t right;
};

// The lowest chord at k. Nothing if k is outside the range of the bounds.
std::optional<Chord> LowestChord(const std::vector<BoundAtK>& bounds, const Rational& k);

}  // namespace omegabound::verifier
