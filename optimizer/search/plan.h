// From what a user asks for to where a search starts, and what it runs.
#pragma once

#include <optional>

#include "optimizer/search/record.h"
#include "solution/problem_request.h"
#include "solution/solution.h"

namespace omegabound {

// With the most symmetry that fits.
Program RequestedProgram(const ProblemRequest& request);

// `point` as a point of the requested problem. A higher level starts from its square.
Solution Adapted(Solution point, const ProblemRequest& request);

// Where `plan` starts when it is given no point. A stop cuts short any search that this takes.
Solution FreshPoint(const Program& program, const SearchRecord& plan);

// The q whose quick level-3 search ends lowest, and whether it got to the end without being
// stopped.
std::pair<int64_t, bool> BestQ(const Rational& k);

// Goes on with the run that wrote `point`, if that is unfinished and nothing else is asked for.
SearchRecord PlanFrom(const Solution& point, const std::optional<Recipe>& recipe,
                      std::optional<int64_t> seed);

}  // namespace omegabound
