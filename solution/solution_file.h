// Solutions to and from JSON.
#pragma once

#include <string>

#include "common/io/json.h"
#include "solution/solution.h"

namespace omegabound {

// Fails, naming the place, unless the document is a valid solution.
Solution ReadSolution(const JsonDocument& document);

std::string SolutionText(const Solution& solution);

}  // namespace omegabound
