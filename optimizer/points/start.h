// Where a search starts: one node for each shape, with all regions alike.
#pragma once

#include "solution/solution.h"

namespace omegabound {

// The tensor power of the classical laser method's distribution at level 1.
Solution LaserPoint(const Program& program);

// Every distribution uniform.
Solution UniformPoint(const Program& program);

}  // namespace omegabound
