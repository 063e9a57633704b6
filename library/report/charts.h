// The report's pictures, as inline SVG.
#pragma once

#include <array>
#include <string>
#include <vector>

namespace omegabound::library {

// A distribution over the shapes of a level, on their triangle, on a logarithmic scale.
std::string HeatMap(int level, const std::vector<double>& alpha);

// How far each sample (seconds, Omega) is above the last. Empty if there is nothing to draw.
std::string ConvergenceChart(const std::vector<std::array<double, 2>>& curve);

}  // namespace omegabound::library
