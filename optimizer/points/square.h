// A point of the next level: the tensor square of a given one.
#pragma once

#include "solution/solution.h"

namespace omegabound {

// Each root region is squared on its own. Its one minimum becomes two, which are not yet balanced,
// so Omega starts out higher.
Solution Squared(Solution solution);

}  // namespace omegabound
