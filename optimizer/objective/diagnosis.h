// Why Omega is what it is at a point: what each branch is worth, and what each role loses and
// gains.
#pragma once

#include "solution/explanation.h"
#include "solution/solution.h"

namespace omegabound {

// Fails if M_total is 0. If the gradients pass the range of floating point, `unsettled` is
// infinite, and the multipliers and the figures in units of Omega mean nothing.
Explanation Diagnose(const Solution& point);

}  // namespace omegabound
