#include "optimizer/objective/smooth_minimum.h"

#include <algorithm>
#include <cmath>
#include <functional>

namespace omegabound {
namespace {

// The nearest distribution is max(x - shift, 0), for the one shift that makes it sum to 1.
std::vector<double> ProjectOnSimplex(std::vector<double> x) {
  std::vector<double> sorted = x;
  std::sort(sorted.begin(), sorted.end(), std::greater<>());
  double sum = 0;
  double shift = -HUGE_VAL;
  for (size_t i = 0; i < sorted.size(); ++i) {
    sum += sorted[i];
    shift = std::max(shift, (sum - 1) / static_cast<double>(i + 1));
  }
  for (double& entry : x) entry = std::max(entry - shift, 0.0);
  return x;
}

}  // namespace

SmoothMinimum Smooth(const std::vector<double>& branches, const std::vector<double>& center,
                     double rho) {
  const auto least = std::min_element(branches.begin(), branches.end());
  SmoothMinimum result = {*least, std::vector<double>(branches.size())};
  if (rho == 0 || !std::isfinite(*least)) {
    result.weights[least - branches.begin()] = 1;
    return result;
  }
  for (size_t i = 0; i < branches.size(); ++i) {
    result.weights[i] = center[i] - rho * (branches[i] - *least);
  }
  result.weights = ProjectOnSimplex(result.weights);
  for (size_t i = 0; i < branches.size(); ++i) {
    const double moved = result.weights[i] - center[i];
    result.value += result.weights[i] * (branches[i] - *least) + moved * moved / (2 * rho);
  }
  return result;
}

}  // namespace omegabound
