// The marginal constraints of a maximum entropy, solved exactly for the largest entries of y.
//
// y spans many orders of magnitude, and the marginals may fix a small entry only as a difference of
// large sums. In terms of this basis the difference is taken once, exactly, and an entry outside
// the basis depends on larger ones alone. So what is left to floats is well conditioned.
#pragma once

#include <vector>

#include "common/numbers.h"
#include "optimizer/model/marginals.h"

namespace omegabound {

struct Basis {
  // Greedily, taking entries in the given order.
  Basis(const Marginals& marginals, const std::vector<int>& order);

  std::vector<int> entries;
  // Two vectors have the same marginals exactly if they agree on every row. Row b is 1 at
  // entries[b], and 0 at the basis's other entries.
  std::vector<std::vector<Rational>> rows;
  // Row b as a combination of the marginal constraints.
  std::vector<std::vector<Rational>> combinations;
};

}  // namespace omegabound
