// The four sweeps over a solution's graph, on a device; docs/evaluator.md derives them. They know
// nothing of the minima: Forward gives the sums S, and Backward the gradient of w . S for any w.
#pragma once

#include <memory>
#include <vector>

#include "optimizer/devices/device.h"
#include "optimizer/model/layout.h"

namespace omegabound {

// How the backward sweep guesses the inverse Hessian: see kernels::Adjoint.
struct MetricOptions {
  double curvature_floor;
  double region_curvature;
};

class Evaluator {
 public:
  Evaluator(Device& device, const Solution& solution);

  // By tally and value, in nats. `logits` is in the device's memory, and must stay as it is until
  // the last Backward that follows.
  std::vector<double> Forward(double* logits, const kernels::MaxEntropyOptions& options);

  // The gradient of weights . sums at the last Forward. Also renews metric().
  void Backward(const std::vector<double>& weights, const MetricOptions& options, double* gradient);

  // Room on the device for the sums of one pass over vectors, just after S. They come back with the
  // next Forward, which saves the line search a second wait for the device.
  double* extra_sums() const { return sums_.data() + layout_->SumCount(); }
  double first_extra_sum() const { return first_extra_sum_; }

  // Each Forward starts its maximum entropies from the last one's lambda. This sets lambda to 0.
  void ResetWarmStart() { state_.Upload(std::vector<double>(layout_->state_size)); }

  // A at the last Forward, for the root region with this index in the solution's list.
  double RootWeight(int listed) const;

  const std::shared_ptr<const Layout>& layout() const { return layout_; }
  const double* state() const { return state_.data(); }
  const float* metric() const { return metric_.data(); }

 private:
  using NodeStep = kernels::OverNodes::Step;

  struct TierRuns {
    kernels::Range runs;
    std::vector<Segment> segments;
  };

  template <class T>
  T* CopyToDevice(const std::vector<T>& values);
  void PlanTallies();
  void RunBatches(const kernels::Kernel& kernel, const Layout::Tier& tier);
  void RunLocal(const kernels::MaxEntropyOptions& options);
  void RunNodes(NodeStep step, const Layout::Tier& tier);

  Device& device_;
  std::shared_ptr<const Layout> layout_;
  std::vector<std::shared_ptr<void>> tables_;
  DeviceArray<double> state_;
  DeviceArray<float> metric_;
  DeviceArray<double> sums_;
  DeviceArray<double> weights_;
  double first_extra_sum_ = 0;
  kernels::Model model_{};
  const kernels::TallyRun* runs_ = nullptr;
  int sum_gang_ = 1;
  kernels::SumPartials sum_{};
  std::vector<TierRuns> tier_runs_;
};

}  // namespace omegabound
