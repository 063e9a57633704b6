// Omega and its parts at one point, to the full accuracy of double precision.
#pragma once

#include "common/math/parts.h"
#include "optimizer/kernels/max_entropy.h"
#include "solution/solution.h"

namespace omegabound {

class Device;

// Slower than the search's, but right where y lies on the boundary, as exact zeros can make it.
inline constexpr kernels::MaxEntropyOptions kPreciseMaxEntropy = {true, 1e-12, 400};

FloatBound EvaluateOn(Device& device, const Solution& solution);
// On the CPU.
FloatBound EvaluateSolution(const Solution& solution);

}  // namespace omegabound
