// Looking into a point, in floating point.
#pragma once

#include <array>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "solution/explanation.h"
#include "solution/solution.h"

namespace omegabound::library {

// Fails if M_total is 0.
Explanation Explain(const Solution& point);

// Of each node: the sum over all that point to it.
std::vector<double> NodeMasses(const Solution& point);

// In the whole tree, with all its images.
std::map<Shape, double> MassByShape(const Solution& point);

// The literal program's sums, in bits, by the names that an assembly uses.
std::map<std::string, double> TotalsOf(const Solution& point);

struct SearchHistory {
  std::string recipe;
  int64_t seed;
  std::vector<std::array<double, 2>> curve;  // Seconds, and the best Omega by then.
};

// If the point came from our search.
std::optional<SearchHistory> HistoryOf(const Solution& point);

}  // namespace omegabound::library
