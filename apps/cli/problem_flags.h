// The flags that say which program to search, for optimize and evolve.
#pragma once

#include "apps/cli/command_line.h"
#include "solution/problem_request.h"
#include "solution/solution.h"

namespace omegabound {

void AddProblemFlags(CommandLine& command_line, ProblemRequest& problem, bool& choose_q);

}  // namespace omegabound
