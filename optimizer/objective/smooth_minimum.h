// A minimum made differentiable by the method of multipliers. Plain subgradients stall at its ties.
#pragma once

#include <map>
#include <string>
#include <vector>

namespace omegabound {

// The center of each smoothed minimum, by its name.
using Multipliers = std::map<std::string, std::vector<double>>;

struct SmoothMinimum {
  double value;
  std::vector<double> weights;  // Its derivative in each branch.
};

// The least of w . branches + |w - center|^2 / (2 rho) over distributions w.
// With rho = 0, which stands for infinity, it is the plain minimum.
SmoothMinimum Smooth(const std::vector<double>& branches, const std::vector<double>& center,
                     double rho);

}  // namespace omegabound
