// From what a user asks for to the best point that a search finds.
#pragma once

#include <string>
#include <vector>

#include "common/failure.h"
#include "common/math/parts.h"
#include "solution/problem_request.h"
#include "solution/search.h"
#include "solution/solution.h"

namespace omegabound::library {

// If it is stopped before it has any point, it throws Stopped, or fails for a time limit.
SearchSummary Search(SearchRequest request, const SearchListener& listener);

// The point at which Search would start, and its bound.
SearchSummary EvaluateStart(SearchRequest request, const Notify& note);

// With the most symmetry that fits. What `request` leaves open is as in `otherwise`.
Program ChooseProgram(ProblemRequest request, bool choose_q, const Program& otherwise,
                      const Notify& note);

// The power of the classical laser method's point.
Solution ClassicalStart(const ProblemRequest& request);

// Fails if M_total is 0.
FloatBound Evaluate(const Solution& point);

std::vector<std::string> RecipeNames();

}  // namespace omegabound::library
