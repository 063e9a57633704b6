// One evaluation with its gradient at level 4, by device and by size. run.py makes ratios of it.
#include <benchmark/benchmark.h>

#include "benchmarks/workload.h"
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
