// The point that a descent moves, with its objective, and the best point that it has passed.
#pragma once

#include "optimizer/descent/vectors.h"
#include "optimizer/model/logits.h"
#include "optimizer/objective/objective.h"

namespace omegabound {

struct Iterate {
  Iterate(Device& device, const Solution& solution, const Multipliers& multipliers)
      : objective(device, solution, multipliers),
        vectors(device, objective.layout()),
        point(device, ToLogits(objective.layout(), solution)),
        gradient(vectors.Make<double>()),
        best_point(vectors.Make<double>()) {}

  SmoothedObjective::Value Evaluate(const DeviceArray<double>& logits) {
    ++evaluations;
    const SmoothedObjective::Value value = objective.Evaluate(logits.data());
    if (value.omega < best_omega) {
      best_omega = value.omega;
      vectors.Apply(kernels::CopyVector{logits.data(), best_point.data()});
    }
    return value;
  }

  SmoothedObjective objective;
  Vectors vectors;
  DeviceArray<double> point;
  DeviceArray<double> gradient;
  DeviceArray<double> best_point;
  double best_omega = HUGE_VAL;
  int64_t evaluations = 0;
};

// Before and after a step, the objective was last evaluated at the iterate's point, and the
// iterate holds the gradient there.
class Method {
 public:
  virtual ~Method() = default;

  // `progress` runs from 0 to 1 over a stage. Returns false if no step helps.
  virtual bool Step(double progress) = 0;
};

}  // namespace omegabound
