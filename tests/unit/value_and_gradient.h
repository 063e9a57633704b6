// What two devices must agree on.
#pragma once

#include <vector>

#include "optimizer/descent/iterate.h"
#include "optimizer/model/logits.h"
#include "optimizer/objective/evaluate.h"

namespace omegabound {

// Omega, and then the gradient. Each device orders the logits in its own way, so the gradient is
// given as the point that a step against it reaches.
inline std::vector<double> ValueAndGradient(Device& device, const Solution& point) {
  Iterate iterate(device, point, {});
  iterate.objective.SetSmoothing(
      {.temperature = 0.01, .rho = 2, .max_entropy = kPreciseMaxEntropy});
  std::vector<double> numbers = {iterate.Evaluate(iterate.point).omega};
  iterate.objective.Gradient(iterate.gradient.data());
  std::vector<double> logits = iterate.point.Download();
  AddScaled(logits, -10, iterate.gradient.Download());
  const Solution moved = FromLogits(iterate.objective.layout(), logits);
  const auto add_regions = [&](const std::vector<Solution::Region>& regions) {
    for (const Solution::Region& region : regions) {
      numbers.push_back(region.weight);
      numbers.insert(numbers.end(), region.alpha.begin(), region.alpha.end());
    }
  };
  add_regions(moved.root);
  for (const Solution::Node& node : moved.nodes) {
    add_regions(node.regions);
    numbers.insert(numbers.end(), {node.mu, node.roles[0], node.roles[1]});
    numbers.insert(numbers.end(), node.beta.begin(), node.beta.end());
  }
  return numbers;
}

}  // namespace omegabound
