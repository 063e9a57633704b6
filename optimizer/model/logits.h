// Between a solution's probabilities and the vector of logits that the search moves.
#pragma once

#include <vector>

#include "optimizer/model/layout.h"
#include "solution/solution.h"

namespace omegabound {

// `layout` must have been made from `solution`.
std::vector<double> ToLogits(const Layout& layout, const Solution& solution);

// Every block gets leaves of its own, but for those that have no parameter.
Solution FromLogits(const Layout& layout, const std::vector<double>& logits);

}  // namespace omegabound
