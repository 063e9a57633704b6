// L-BFGS (Nocedal and Wright, Numerical Optimization, algorithm 7.4) with Armijo backtracking.
// Its initial inverse Hessian is the evaluator's diagonal metric, renewed at every step: masses
// span 15 orders of magnitude, and without it the light blocks would never move.
#pragma once

#include <vector>

#include "optimizer/descent/iterate.h"

namespace omegabound {

class Lbfgs final : public Method {
 public:
  // Keeps `history` pairs, and moves no logit by more than `step_limit` at once.
  Lbfgs(Iterate& iterate, int history, double step_limit);

  bool Step(double progress) override;

 private:
  double* Scalars(int count);
  void FindDirectionAndTake(const kernels::TakeStep& step);
  bool SearchLine();
  void Remember();

  Iterate& iterate_;
  double step_limit_;
  DeviceArray<float> direction_;
  DeviceArray<double> other_point_;
  DeviceArray<double> other_gradient_;
  // What history_ points to. The pairs' vectors are made as they are needed.
  std::vector<DeviceArray<float>> s_, y_;
  DeviceArray<kernels::Pair> pairs_;
  DeviceArray<double> partial_;
  std::vector<DeviceArray<double>> scalars_;
  double* remembered_;
  kernels::History history_;
};

}  // namespace omegabound
