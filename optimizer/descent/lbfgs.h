// L-BFGS (Nocedal and Wright, Numerical Optimization, algorithm 7.4) with Armijo backtracking.
// Its initial inverse Hessian is the evaluator's diagonal metric, renewed at every step: masses
// span 15 orders of magnitude, and without it the light blocks would never move.
#pragma once

#include <deque>
#include <optional>

#include "optimizer/descent/iterate.h"

namespace omegabound {

class Lbfgs final : public Method {
 public:
  // Keeps `history` pairs, and moves no logit by more than `step_limit` at once.
  Lbfgs(Iterate& iterate, int history, double step_limit);

  bool Step(double progress) override;

 private:
  struct Pair {
    DeviceArray<float> s;
    DeviceArray<float> y;
    double s_y = 0;
  };

  void FindDirection();
  bool SearchLine();
  void Remember();

  Iterate& iterate_;
  size_t history_;
  double step_limit_;
  DeviceArray<float> direction_;
  DeviceArray<double> other_point_;
  DeviceArray<double> other_gradient_;
  std::deque<Pair> pairs_;  // Newest first.
  std::optional<Pair> spare_;
  double gamma_ = 1;
};

}  // namespace omegabound
