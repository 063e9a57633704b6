// Adam, the paper's method.
#pragma once

#include "optimizer/descent/iterate.h"

namespace omegabound {

struct AdamOptions {
  double learning_rate;
  double final_learning_rate;  // The rate moves to this geometrically over the stage.
  double beta1;
  double beta2;
  double epsilon;
};

class Adam final : public Method {
 public:
  Adam(Iterate& iterate, const AdamOptions& options)
      : iterate_(iterate),
        options_(options),
        mean_(iterate.vectors.Make<double>()),
        square_(iterate.vectors.Make<double>()) {}

  bool Step(double progress) override {
    ++steps_;
    const double rate = options_.learning_rate *
                        std::pow(options_.final_learning_rate / options_.learning_rate, progress);
    const double unbiased =
        std::sqrt(1 - std::pow(options_.beta2, steps_)) / (1 - std::pow(options_.beta1, steps_));
    iterate_.vectors.Apply(kernels::AdamStep{iterate_.gradient.data(), rate * unbiased,
                                             options_.beta1, options_.beta2, options_.epsilon,
                                             mean_.data(), square_.data(), iterate_.point.data()});
    iterate_.Evaluate(iterate_.point);
    iterate_.objective.Gradient(iterate_.gradient.data());
    return true;
  }

 private:
  Iterate& iterate_;
  AdamOptions options_;
  DeviceArray<double> mean_;
  DeviceArray<double> square_;
  int steps_ = 0;
};

}  // namespace omegabound
