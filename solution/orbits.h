// From orbits back to plain words. The verifier has no need of this.
#pragma once

#include <vector>

namespace omegabound {

// For each plain word of this level and sum, the index of its orbit.
const std::vector<int>& OrbitsOfWords(int level, int sum);

}  // namespace omegabound
