// One evaluation with its gradient at level 4, by device and by size. run.py makes ratios of it.
#include <benchmark/benchmark.h>

#include "benchmarks/workload.h"
#include "library/point_objective.h"
#include "optimizer/devices/cpu_device.h"

namespace omegabound {
namespace {

void Evaluate(benchmark::State& state, CpuKernels kernels, int threads, Axes axes = Axes::kAll,
              Sharing sharing = Sharing::kParent, Words words = Words::kOrbits) {
  const std::unique_ptr<Device> device = MakeCpuDevice(kernels, threads);
  Workload workload(*device, axes, words, sharing);
  for ([[maybe_unused]] auto iteration : state) workload.Step();
  state.counters["blocks"] = static_cast<double>(workload.blocks());
}

// The same through the class that C++ and Python users get, with its copies and its checks.
void Objective(benchmark::State& state, int threads) {
  library::PointObjective objective(Workload::Point(Axes::kAll, Words::kOrbits, Sharing::kParent),
                                    library::PointObjective::Path::kFast, threads);
  std::vector<double> logits = objective.logits();
  std::vector<double> other = Workload::Nudged(logits);
  std::vector<double> gradient(logits.size());
  objective.Evaluate(logits, gradient.data());
  for ([[maybe_unused]] auto iteration : state) {
    std::swap(logits, other);
    objective.Evaluate(logits, gradient.data());
  }
}

BENCHMARK_CAPTURE(Objective, objective_1, 1)->UseRealTime();
BENCHMARK_CAPTURE(Objective, objective_2, 2)->UseRealTime();
BENCHMARK_CAPTURE(Evaluate, scalar_1, ScalarKernels(), 1)->UseRealTime();
BENCHMARK_CAPTURE(Evaluate, vector_1, BestKernels(), 1)->UseRealTime();
BENCHMARK_CAPTURE(Evaluate, vector_2, BestKernels(), 2)->UseRealTime();
BENCHMARK_CAPTURE(Evaluate, size_unshared, BestKernels(), 2, Axes::kAll, Sharing::kNone)
    ->UseRealTime();
BENCHMARK_CAPTURE(Evaluate, size_six_regions, BestKernels(), 2, Axes::kNone, Sharing::kNone)
    ->UseRealTime();
BENCHMARK_CAPTURE(Evaluate, size_literal, BestKernels(), 2, Axes::kNone, Sharing::kNone,
                  Words::kPlain)
    ->UseRealTime();

}  // namespace
}  // namespace omegabound
