#include "optimizer/search/backend.h"

#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "common/failure.h"
#include "optimizer/descent/lbfgs.h"
#include "optimizer/devices/cpu_device.h"
#include "optimizer/devices/cuda_device.h"
#include "optimizer/objective/evaluate.h"
#include "optimizer/points/moves.h"
#include "optimizer/points/start.h"

namespace omegabound {
namespace {

constexpr int kProbeSteps = 3;
constexpr double kProbeNoise = 0.1;
// Relative. The steps go through single precision, whose sums depend on their order.
constexpr double kValueTolerance = 1e-11;
constexpr double kStepTolerance = 1e-6;

// The objective before and after the steps.
std::array<double, 2> Probe(Device& device, const Solution& point) {
  Iterate iterate(device, point, {});
  iterate.objective.SetSmoothing(
      {.temperature = 1e-3, .rho = 1, .max_entropy = kPreciseMaxEntropy});
  const double before = iterate.Evaluate(iterate.point).smooth;
  iterate.objective.Gradient(iterate.gradient.data());
  Lbfgs descent(iterate, kProbeSteps, 1);
  for (int step = 0; step < kProbeSteps; ++step) descent.Step(0);
  return {before, iterate.objective.value().smooth};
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
  const std::array<double, 2> found = Probe(device, point);
  const std::array<double, 2> expected = Probe(*MakeCpuDevice(BestKernels(), 0), point);
  if (std::abs(found[0] / expected[0] - 1) <= kValueTolerance &&
      std::abs(found[1] / expected[1] - 1) <= kStepTolerance) {
    return;
  }
  Fail(
      absl::StrFormat("%s disagrees with the CPU: a test point gives %.12f and, after %d steps, "
                      "%.12f, against %.12f and %.12f; use --backend cpu",
                      device.Name(), found[0], kProbeSteps, found[1], expected[0], expected[1]));
}

std::unique_ptr<Device> OpenDevice(Backend backend, int threads, const Program& program) {
  if (backend == Backend::kScalar) return MakeCpuDevice(ScalarKernels(), threads);
  std::unique_ptr<Device> gpu;
  try {
    if (backend != Backend::kCpu) gpu = MakeCudaDevice();
  } catch (const Failure& failure) {
    if (backend == Backend::kCuda) Fail("--backend cuda: ", failure.what(), "; use --backend cpu");
  }
  if (!gpu) return MakeCpuDevice(BestKernels(), threads);
  CheckAgainstCpu(*gpu, program);
  return gpu;
}

}  // namespace omegabound
