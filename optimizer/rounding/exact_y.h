// The distribution of greatest entropy with given marginals: exact in its marginals, and right to
// about 17 digits in every entry, however small.
#pragma once

#include <vector>

#include "optimizer/rounding/basis.h"

namespace omegabound {

struct ExactY {
  Basis basis;
  std::vector<Rational> masses;  // By entry of the marginals. All positive.
};

// `alpha` is positive, and by entry too. It is itself the answer if the search should fail.
ExactY FindExactY(const Marginals& marginals, const std::vector<Rational>& alpha);

}  // namespace omegabound
