// What a step of the search costs the evaluator: a value and a gradient, at a point that has moved.
#pragma once

#include <random>

#include "optimizer/descent/iterate.h"
#include "optimizer/points/sharing.h"
#include "optimizer/points/start.h"

namespace omegabound {

class Workload {
 public:
  Workload(Device& device, Axes axes, Words words, Sharing sharing)
      : iterate_(device, Point(axes, words, sharing), {}),
        other_(device, Nudged(iterate_.point.Download())) {
    iterate_.objective.SetSmoothing({.temperature = 1e-4, .rho = 1, .max_entropy = {}});
    Step();  // The first one solves every maximum entropy from nothing.
  }

  void Step() {
    std::swap(iterate_.point, other_);
    iterate_.objective.Evaluate(iterate_.point.data());
    iterate_.objective.Gradient(iterate_.gradient.data());
  }

  size_t blocks() const { return iterate_.objective.layout().regions.size(); }

  static Solution Point(Axes axes, Words words, Sharing sharing) {
    return Unshare(LaserPoint({.axes = axes, .words = words}), sharing, 0);
  }

  static std::vector<double> Nudged(std::vector<double> logits) {
    std::mt19937_64 random(1);
    std::normal_distribution<double> noise(0, 1e-3);
    for (double& logit : logits) logit += noise(random);
    return logits;
  }

 private:
  Iterate iterate_;
  DeviceArray<double> other_;
};

}  // namespace omegabound
