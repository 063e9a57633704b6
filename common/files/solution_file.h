// Solutions to and from JSON.
#pragma once

#include <string>
#include <vector>

#include "common/io/json.h"
#include "common/solution.h"

namespace omegabound {

// Fails, naming the place, unless the document is a valid solution.
Solution ReadSolution(const JsonDocument& document);

std::string SolutionText(const Solution& solution);

// Any number that a solution may hold, rounded to the nearest double.
double ReadReal(const Json& number);

// Fails unless a solution can belong to this program.
void CheckSearchable(const Program& program);

// These repair what solvers leave, and fail on what is further off.
// Sets tiny negatives to 0, and rescales a sum that is nearly 1.
void Normalize(std::vector<double>& distribution);
// Makes a near palindrome an exact one.
void Symmetrize(std::vector<double>& alpha);
// Moves mu into [0, 1/2].
double CheckedMu(double mu);

}  // namespace omegabound
