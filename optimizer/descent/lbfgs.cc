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
      history_(history),
      step_limit_(step_limit),
      direction_(iterate.vectors.Make<float>()),
      other_point_(iterate.vectors.Make<double>()),
      other_gradient_(iterate.vectors.Make<double>()) {}

bool Lbfgs::Step(double /*progress*/) {
  FindDirection();
  while (!SearchLine()) {
    iterate_.Evaluate(iterate_.point);
    if (pairs_.empty()) return false;
    pairs_.clear();
    gamma_ = 1;
    FindDirection();
  }
  std::swap(iterate_.point, other_point_);
  std::swap(iterate_.gradient, other_gradient_);
  iterate_.objective.Gradient(iterate_.gradient.data());
  Remember();
  return true;
}

void Lbfgs::FindDirection() {
  const Vectors& vectors = iterate_.vectors;
  const float* metric = iterate_.objective.evaluator().metric();
  const auto gamma = static_cast<float>(gamma_);
  float* direction = direction_.data();
  if (pairs_.empty()) {
    vectors.Apply(kernels::Precondition{iterate_.gradient.data(), metric, -gamma, direction});
    return;
  }
  const size_t count = pairs_.size();
  std::vector<double> alpha(count);
  double dot = vectors.Sum(
      kernels::StartDirection{iterate_.gradient.data(), pairs_.front().s.data(), direction})[0];
  for (size_t i = 0; i < count; ++i) {
    alpha[i] = dot / pairs_[i].s_y;
    const float* y = pairs_[i].y.data();
    const auto scale = static_cast<float>(-alpha[i]);
    dot = i + 1 < count
              ? vectors.Sum(kernels::AddToDirection{y, scale, pairs_[i + 1].s.data(), direction})[0]
              : vectors.Sum(kernels::AddAndPrecondition{y, scale, metric, gamma, direction})[0];
  }
  for (size_t i = count; i-- > 0;) {
    const float* s = pairs_[i].s.data();
    const auto scale = static_cast<float>(alpha[i] - dot / pairs_[i].s_y);
    dot = vectors.Sum(
        kernels::AddToDirection{s, scale, i > 0 ? pairs_[i - 1].y.data() : s, direction})[0];
  }
}

bool Lbfgs::SearchLine() {
  const double start = iterate_.objective.value().smooth;
  double scale = 1;
  for (int trial = 0; trial < kLineSearchTrials; ++trial) {
    const double slope = iterate_.vectors.Sum(
        kernels::TakeStep{iterate_.point.data(), direction_.data(), iterate_.gradient.data(), scale,
                          step_limit_, other_point_.data()})[0];
    if (!std::isfinite(slope) || std::abs(slope) < kLeastSlope) return false;
    double shrink = kLeastShrink;
    if (slope < 0) {  // Clipping can turn a long step uphill.
      const double change = iterate_.Evaluate(other_point_).smooth - start;
      if (change <= kSufficientDecrease * slope) return true;
      shrink = std::clamp(-slope / (2 * (change - slope)), kLeastShrink, kGreatestShrink);
    }
    scale *= shrink;
  }
  return false;
}

void Lbfgs::Remember() {
  const Vectors& vectors = iterate_.vectors;
  if (!spare_) spare_ = Pair{vectors.Make<float>(), vectors.Make<float>()};
  const auto [s_y, y_metric_y] = vectors.Sum(kernels::RememberPair{
      iterate_.point.data(), other_point_.data(), iterate_.gradient.data(), other_gradient_.data(),
      iterate_.objective.evaluator().metric(), spare_->s.data(), spare_->y.data()});
  if (!(s_y > 0 && y_metric_y > 0)) return;  // The update would not be positive definite.
  gamma_ = s_y / y_metric_y;
  spare_->s_y = s_y;
  pairs_.push_front(std::move(*spare_));
  spare_.reset();
  if (pairs_.size() > history_) {
    spare_ = std::move(pairs_.back());
    pairs_.pop_back();
  }
}

}  // namespace omegabound
