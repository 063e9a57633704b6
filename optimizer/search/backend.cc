#include "optimizer/search/backend.h"

#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "common/failure.h"
#include "common/limits.h"
#include "common/stopwatch.h"
#include "optimizer/descent/lbfgs.h"
#include "optimizer/devices/cpu_device.h"
#include "optimizer/objective/evaluate.h"
#include "optimizer/points/graph.h"
#include "optimizer/points/moves.h"
#include "optimizer/points/start.h"

namespace omegabound {
namespace {

constexpr int kProbeSteps = 3;
constexpr double kProbeNoise = 0.1;
// Relative. The steps go through single precision, whose sums depend on their order.
constexpr double kValueTolerance = 1e-11;
constexpr double kStepTolerance = 1e-6;

// A smaller point's launches cannot fill a GPU, and cost more than its work does on a CPU.
constexpr int64_t kLeastBlocksForGpu = 50'000;

struct ProbeResult {
  double before;  // The objective, before and after the steps.
  double after;
  double seconds;  // Of the steps alone.
};

ProbeResult Probe(Device& device, const Solution& point) {
  Iterate iterate(device, point, {});
  iterate.objective.SetSmoothing(
      {.temperature = 1e-3, .rho = 1, .max_entropy = kPreciseMaxEntropy});
  const double before = iterate.Evaluate(iterate.point).smooth;
  iterate.objective.Gradient(iterate.gradient.data());
  Lbfgs descent(iterate, kProbeSteps, 1);
  const Stopwatch clock;
  for (int step = 0; step < kProbeSteps; ++step) descent.Step(0);
  return {before, iterate.objective.value().smooth, clock.Seconds()};
}

}  // namespace

Backend BackendNamed(const std::string& name) {
  for (size_t i = 0; i < kBackendNames.size(); ++i) {
    if (name == kBackendNames[i]) return Backend{static_cast<int>(i)};
  }
  Fail("the back end must be one of ", absl::StrJoin(kBackendNames, ", "));
}

void CheckAgainstCpu(Device& device, const Program& program) {
  Solution point = LaserPoint(program);
  std::mt19937_64 random(1);
  Perturb(point, kProbeNoise, random);
  const ProbeResult found = Probe(device, point);
  const ProbeResult expected = Probe(*MakeCpuDevice(BestKernels(), 0), point);
  if (std::abs(found.before / expected.before - 1) <= kValueTolerance &&
      std::abs(found.after / expected.after - 1) <= kStepTolerance) {
    return;
  }
  Fail(absl::StrFormat(
      "%s disagrees with the CPU: a test point gives %.12f and, after %d steps, "
      "%.12f, against %.12f and %.12f",
      device.Name(), found.before, kProbeSteps, found.after, expected.before, expected.after));
}

std::unique_ptr<Device> OpenDevice(Backend backend, const Solution& start, const Notify& note,
                                   const std::function<std::unique_ptr<Device>()>& open_gpu) {
  if (backend == Backend::kCuda) {
    try {
      std::unique_ptr<Device> gpu = open_gpu();
      CheckAgainstCpu(*gpu, start.program);
      return gpu;
    } catch (const Failure& failure) {
      Fail("--backend cuda: ", failure.what(), "; use --backend cpu");
    }
  }
  auto cpu = MakeCpuDevice(backend == Backend::kScalar ? ScalarKernels() : BestKernels(), 0);
  const bool large = start.program.level == limits::kHighestLevel ||
                     Total(CountBlocksByLevel(start)) >= kLeastBlocksForGpu;
  if (backend != Backend::kAuto || !large) return cpu;
  auto gpu = Catching(open_gpu);
  if (!gpu.ok()) return cpu;
  const absl::StatusOr<bool> gains = Catching([&] {
    CheckAgainstCpu(**gpu, start.program);
    return Probe(**gpu, start).seconds < Probe(*cpu, start).seconds;
  });
  if (!gains.ok()) note(absl::StrCat(gains.status().message(), "; using the CPU"));
  return gains.value_or(false) ? *std::move(gpu) : std::move(cpu);
}

}  // namespace omegabound
