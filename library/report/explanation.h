// The part of the report that is in floating point: why the bound is what it is.
#pragma once

#include <string>

#include "solution/solution.h"

namespace omegabound::library {

std::string ExplanationSections(const Solution& point);

}  // namespace omegabound::library
