// From a vector in one of the known layouts to a point.
#pragma once

#include <optional>

#include "common/failure.h"
#include "exchange/numbers.h"
#include "solution/solution.h"

namespace omegabound::exchange {

struct StoredPoint {
  Solution solution;  // With the axes as the file has them.
  std::optional<double> omega;
};

// The layout follows from the length. Ignores y, the multipliers, and all bookkeeping but Omega
// and k. A distribution that was rounded to five digits or more is rescaled to sum to 1, and `note`
// is told.
StoredPoint ReadTree(const NumberList& list, int64_t q, const Notify& note);

}  // namespace omegabound::exchange
