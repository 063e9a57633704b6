// The marginal constraints of a maximum entropy, solved exactly for the largest entries of y.
//
// y spans many orders of magnitude, and the marginals may fix a small entry only as a difference of
// large sums. In terms of this basis the difference is taken once, exactly, and an entry outside
// the basis depends on larger ones alone. So what is left to floats is well conditioned.
#pragma once

#include <cstdint>
#include <vector>

#include "optimizer/model/marginals.h"

namespace omegabound {

struct Basis {
  // Greedily, taking entries in the given order.
  Basis(const Marginals& marginals, const std::vector<int>& order);

  struct Row {
    int entry;
    int64_t denominator;  // Of both lists. Positive.
    // 1 at `entry`, and 0 at the basis's other entries.
    std::vector<int64_t> by_entry;
    // The same row, as a combination of the marginal constraints.
    std::vector<int64_t> by_constraint;
  };

  // Two vectors have the same marginals exactly if they agree on every row.
  std::vector<Row> rows;
};

// Whether only one distribution has any given marginals.
bool MarginalsDetermine(const Marginals& marginals);

}  // namespace omegabound
