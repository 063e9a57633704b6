// The value of every TreeTotal at one point, for a user who wants to look at them.
#pragma once

#include <map>
#include <string>

#include "solution/solution.h"

namespace omegabound {

// In bits, by TreeTotal::Name. It has those that the point's own assembly does not use, too.
std::map<std::string, double> EvaluateTreeTotals(const Solution& point);

}  // namespace omegabound
