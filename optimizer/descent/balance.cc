#include "optimizer/descent/balance.h"

#include <algorithm>

namespace omegabound {
namespace {

constexpr int kSweeps = 2000;
constexpr int kTrials = 4;
constexpr double kStepLimit = 0.5;
// A minimum that weighs less than this in Omega is not worth a gradient.
constexpr double kLeastSensitivity = 1e-9;

// A branch of a minimum, against the branch that has the most weight. In units of Omega.
struct Tie {
  double gap;
  double weight;  // No more than this can leave the branch.
  DeviceArray<float> direction;
};

// Each tie's direction is its gap's gradient times the metric; gram is how it moves every gap.
std::vector<Tie> FindTies(Iterate& iterate, std::vector<std::vector<double>>& gram) {
  SmoothedObjective& objective = iterate.objective;
  std::vector<Tie> ties;
  for (size_t m = 0; m < objective.minima().size(); ++m) {
    const std::vector<double>& weights = objective.Weights(m);
    const std::vector<double> values = objective.Branches(m);
    const size_t main = std::max_element(weights.begin(), weights.end()) - weights.begin();
    const double scale = -objective.Sensitivity(m);
    for (size_t b = 0; b < weights.size() && scale > kLeastSensitivity; ++b) {
      if (b == main) continue;
      LinearForm gap(objective.minima()[m].branches[b].size());
      AddScaled(gap, scale, objective.minima()[m].branches[b]);
      AddScaled(gap, -scale, objective.minima()[m].branches[main]);
      objective.GradientOf(gap, iterate.gradient.data());
      ties.push_back(
          {scale * (values[b] - values[main]), weights[b], iterate.vectors.Make<float>()});
      iterate.vectors.Apply(kernels::Precondition{iterate.gradient.data(),
                                                  objective.evaluator().metric(), 1,
                                                  ties.back().direction.data()});
      gram.emplace_back();
      for (size_t other = 0; other < ties.size(); ++other) {
        const double entry = iterate.vectors.Sum(
            kernels::Dot<double>{iterate.gradient.data(), ties[other].direction.data()})[0];
        gram.back().push_back(entry);
        if (other + 1 < ties.size()) gram[other].push_back(entry);
      }
    }
  }
  return ties;
}

// Projected Gauss-Seidel. Closes every gap but those of slack branches, whose weight runs out.
std::vector<double> SolveTies(const std::vector<Tie>& ties,
                              const std::vector<std::vector<double>>& gram) {
  std::vector<double> amounts(ties.size());
  for (int sweep = 0; sweep < kSweeps; ++sweep) {
    for (size_t i = 0; i < ties.size(); ++i) {
      if (!(gram[i][i] > 0)) continue;
      const double gap = ties[i].gap + Dot(gram[i], amounts);
      amounts[i] = std::clamp(amounts[i] - gap / gram[i][i], -ties[i].weight, 1.0);
    }
  }
  return amounts;
}

}  // namespace

bool Balance::Step(double /*progress*/) {
  const Vectors& vectors = iterate_.vectors;
  const double start = iterate_.objective.value().omega;
  std::vector<std::vector<double>> gram;
  const std::vector<Tie> ties = FindTies(iterate_, gram);
  const std::vector<double> amounts = SolveTies(ties, gram);

  const DeviceArray<float> direction = vectors.Make<float>();
  for (size_t i = 0; i < ties.size(); ++i) {
    const float* term = ties[i].direction.data();
    vectors.Apply(kernels::AddToDirection{term, static_cast<float>(amounts[i]), direction.data()});
  }
  DeviceArray<double> trial = vectors.Make<double>();
  bool improved = false;
  for (int halvings = 0; halvings < kTrials && !improved; ++halvings) {
    vectors.Apply(kernels::TakeStep{iterate_.point.data(), direction.data(),
                                    iterate_.gradient.data(), std::ldexp(1.0, -halvings),
                                    kStepLimit, trial.data()});
    improved = iterate_.Evaluate(trial).omega < start;
  }
  if (improved) {
    std::swap(iterate_.point, trial);
  } else {
    iterate_.Evaluate(iterate_.point);
  }
  iterate_.objective.Gradient(iterate_.gradient.data());
  return improved;
}

}  // namespace omegabound
