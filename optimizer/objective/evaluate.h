// Omega and its parts at one point, to the full accuracy of double precision.
#pragma once

#include "common/parts.h"
#include "common/solution.h"
#include "optimizer/kernels/max_entropy.h"

namespace omegabound {

class Device;

// Slower than the search's, but right where y lies on the boundary, as exact zeros can make it.
inline constexpr kernels::MaxEntropyOptions kPreciseMaxEntropy = {true, 1e-12, 400};

inline constexpr const char* kNoMatrixSize = "M_total is 0 at this point, so it gives no bound";

struct FloatBound {
  double omega;  // Infinite where M_total is 0.
  Parts<double> parts;
};

FloatBound EvaluateOn(Device& device, const Solution& solution);
// On one thread of the CPU.
FloatBound EvaluateSolution(const Solution& solution);

}  // namespace omegabound
