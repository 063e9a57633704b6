// Why Omega is what it is at a point: what each branch is worth, and what the losses cost.
#pragma once

#include "common/explanation.h"
#include "common/solution.h"

namespace omegabound {

// Fails if M_total is 0.
Explanation Diagnose(const Solution& point);

}  // namespace omegabound
