// The distribution of greatest entropy with given marginals: exact in its marginals, and right to
// about 17 digits in every entry, however small.
#pragma once

#include <vector>

#include "common/math/numbers.h"
#include "optimizer/model/basis.h"

namespace omegabound {

struct ExactY {
  Basis basis;
  std::vector<Integer> y;  // Of each shape that an entry of the marginals stands for. All positive.
  Integer denominator;
};

// `alpha` is positive and laid out like y, over a denominator below 2^63. It is itself the answer
// if the search should fail.
ExactY FindExactY(const Marginals& marginals, const std::vector<Integer>& alpha,
                  const Integer& denominator);

}  // namespace omegabound
