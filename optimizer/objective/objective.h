// Omega of equation (11) as a function of the logits, smoothed for the descent.
#pragma once

#include <vector>

#include "common/math/parts.h"
#include "optimizer/objective/assembly.h"
#include "optimizer/objective/evaluator.h"
#include "optimizer/objective/smooth_minimum.h"

namespace omegabound {

struct Smoothing {
  double temperature = 0;  // Adds this times m_T H(A_T) to E, so that regions do not die early.
  double rho = 0;          // See Smooth.
  kernels::MaxEntropyOptions max_entropy;
  double curvature_floor = 1e-10;
  double region_curvature = 0.05;
};

class SmoothedObjective {
 public:
  struct Value {
    double smooth = 0;
    double omega = 0;  // The true one. Both are infinite where M_total is 0.
    double e_total = 0;
    double m_total = 0;
  };

  SmoothedObjective(Device& device, const Solution& solution, const Multipliers& multipliers = {});

  // `logits` is in the device's memory.
  const Value& Evaluate(double* logits);

  // All that follows is about the point of the last Evaluate.
  const Value& value() const { return value_; }
  void Gradient(double* gradient);
  const std::vector<double>& sums() const { return sums_; }
  void GradientOf(const LinearForm& form, double* gradient);
  // Of a minimum: the value of each branch, and the weight that smoothing gives it.
  std::vector<double> Branches(size_t minimum) const;
  const std::vector<double>& Weights(size_t minimum) const { return weights_[minimum]; }
  // The derivative of the smooth value in a minimum.
  double Sensitivity(size_t minimum) const;
  Parts<double> Describe() const;

  // Both change the smooth value, and bring value() up to date.
  void SetSmoothing(const Smoothing& smoothing);
  void CenterMultipliers();

  Multipliers multipliers() const;
  const std::vector<LinearMinimum>& minima() const { return minima_; }
  Evaluator& evaluator() { return evaluator_; }
  const Layout& layout() const { return *evaluator_.layout(); }

 private:
  void Assemble();

  Evaluator evaluator_;
  std::vector<LinearMinimum> minima_;
  LinearForm region_entropy_;
  Smoothing smoothing_;
  std::vector<std::vector<double>> centers_;
  std::vector<std::vector<double>> weights_;
  std::vector<double> sums_;
  Value value_;
  double smooth_size_ = 0;
};

}  // namespace omegabound
