#include "optimizer/descent/lbfgs.h"

#include <algorithm>

namespace omegabound {
namespace {

constexpr double kSufficientDecrease = 1e-4;
constexpr int kLineSearchTrials = 12;
// Backtracking goes to the least point of a parabola, kept within these fractions of the last step.
constexpr double kLeastShrink = 0.1;
constexpr double kGreatestShrink = 0.5;
// A smaller slope is lost in the rounding of Omega.
constexpr double kLeastSlope = 1e-15;

}  // namespace

Lbfgs::Lbfgs(Iterate& iterate, int history, double step_limit)
    : iterate_(iterate),
      step_limit_(step_limit),
      direction_(iterate.vectors.Make<float>()),
      other_point_(iterate.vectors.Make<double>()),
      other_gradient_(iterate.vectors.Make<double>()),
      pairs_(iterate.vectors.device(), history),
      partial_(iterate.vectors.MakePartial(history * kernels::kSumsPerPass)),
      remembered_(Scalars(kernels::kSumsPerPass)),
      history_{.pairs = pairs_.data(),
               .capacity = history,
               .count = 0,
               .newest = -1,
               .s_dot_y = Scalars(history * history),
               .partial = partial_.data(),
               .sums = Scalars(history * kernels::kSumsPerPass),
               .amounts = Scalars(history),
               .gamma = Scalars(1)} {}

double* Lbfgs::Scalars(int count) {
  return scalars_.emplace_back(iterate_.vectors.device(), count).data();
}

bool Lbfgs::Step(double /*progress*/) {
  while (!SearchLine()) {
    iterate_.Evaluate(iterate_.point);
    if (history_.count == 0) return false;
    history_.count = 0;
  }
  std::swap(iterate_.point, other_point_);
  std::swap(iterate_.gradient, other_gradient_);
  iterate_.objective.Gradient(iterate_.gradient.data());
  Remember();
  return true;
}

void Lbfgs::FindDirectionAndTake(const kernels::TakeStep& step) {
  const Vectors& vectors = iterate_.vectors;
  const float* metric = iterate_.objective.evaluator().metric();
  float* direction = direction_.data();
  const auto solve = [&](bool is_first) {
    vectors.AddUp(history_.partial, history_.count * kernels::kSumsPerPass, history_.sums);
    vectors.device().Run(kernels::SolveLoop{history_, remembered_, is_first}, {1});
  };
  if (history_.count == 0) {
    vectors.Apply(kernels::Precondition{iterate_.gradient.data(), metric, -1, direction});
  } else {
    vectors.Run(kernels::StartDirection{history_, iterate_.gradient.data(), direction});
    solve(true);
    vectors.Run(kernels::TurnDirection{history_, metric, direction});
    solve(false);
  }
  vectors.Run(kernels::FinishDirection{history_, direction, vectors.Over(step)});
}

bool Lbfgs::SearchLine() {
  const double start = iterate_.objective.value().smooth;
  Evaluator& evaluator = iterate_.objective.evaluator();
  kernels::TakeStep step = {iterate_.point.data(), direction_.data(),  iterate_.gradient.data(), 1,
                            step_limit_,           other_point_.data()};
  for (int trial = 0; trial < kLineSearchTrials; ++trial) {
    trial == 0 ? FindDirectionAndTake(step) : iterate_.vectors.Apply(step);
    iterate_.vectors.AddUpLast(evaluator.extra_sums());
    const double change = iterate_.Evaluate(other_point_).smooth - start;
    const double slope = evaluator.first_extra_sum();
    if (!std::isfinite(slope) || std::abs(slope) < kLeastSlope) return false;
    double shrink = kLeastShrink;
    if (slope < 0) {  // Clipping can turn a long step uphill.
      if (change <= kSufficientDecrease * slope) return true;
      shrink = std::clamp(-slope / (2 * (change - slope)), kLeastShrink, kGreatestShrink);
    }
    step.scale *= shrink;
  }
  return false;
}

void Lbfgs::Remember() {
  const Vectors& vectors = iterate_.vectors;
  history_.newest = (history_.newest + 1) % history_.capacity;
  history_.count = std::min(history_.count + 1, history_.capacity);
  const bool is_new = history_.newest == static_cast<int>(s_.size());
  if (is_new) {
    s_.push_back(vectors.Make<float>());
    y_.push_back(vectors.Make<float>());
  }
  const kernels::Pair pair = {s_[history_.newest].data(), y_[history_.newest].data()};
  if (is_new) vectors.device().Upload(pairs_.data() + history_.newest, &pair, sizeof(pair));
  vectors.Apply(kernels::RememberPair{iterate_.point.data(), other_point_.data(),
                                      iterate_.gradient.data(), other_gradient_.data(),
                                      iterate_.objective.evaluator().metric(), pair.s, pair.y});
  vectors.AddUpLast(remembered_);
}

}  // namespace omegabound
