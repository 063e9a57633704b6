// The same point, written with fewer symmetries left implicit. None of these changes Omega.
#pragma once

#include "solution/solution.h"

namespace omegabound {

// The image under the permutation that moves axis W to g[W]. Omega stays the same only if k = 1.
Solution Permuted(Solution solution, const Permutation& g);

// Lists the images that `axes` does not stand for. A point with no more symmetry is left as it is.
Solution WithAxes(Solution solution, Axes axes);

Solution WithPlainWords(Solution solution);

}  // namespace omegabound
