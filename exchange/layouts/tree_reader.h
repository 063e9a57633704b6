// From a vector in one of the known layouts to a point.
#pragma once

#include <optional>

#include "common/solution.h"
#include "exchange/numbers.h"

namespace omegabound::exchange {

struct StoredPoint {
  Solution solution;  // With the axes as the file has them.
  std::optional<double> omega;
};

// The layout follows from the length. Ignores y, the multipliers, and all bookkeeping but Omega
// and k.
StoredPoint ReadTree(const NumberList& list, int64_t q);

}  // namespace omegabound::exchange
