#include "optimizer/search/backend.h"

#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "common/failure.h"
#include "common/limits.h"
#include "common/work/stopwatch.h"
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

DeviceChoice::DeviceChoice(Backend backend, const Program& program, Notify note, OpenGpu open_gpu)
    : backend_(backend), note_(std::move(note)), open_gpu_(std::move(open_gpu)) {
  if (backend != Backend::kCuda) {
    cpu_ = MakeCpuDevice(backend == Backend::kScalar ? ScalarKernels() : BestKernels(), 0);
    current_ = cpu_.get();
    return;
  }
  try {
    gpu_ = open_gpu_();
    CheckAgainstCpu(*gpu_, program);
  } catch (const Failure& failure) {
    Fail("--backend cuda: ", failure.what(), "; use --backend cpu");
  }
  current_ = gpu_.get();
}

Device& DeviceChoice::For(const Solution& point) {
  if (backend_ != Backend::kAuto) return *current_;
  const int64_t blocks = Total(CountBlocksByLevel(point));
  const bool large = point.program.level == limits::kHighestLevel || blocks >= kLeastBlocksForGpu;
  const bool timed_its_like = blocks < 2 * timed_blocks_ && timed_blocks_ < 2 * blocks;
  if (large && !timed_its_like) {
    gpu_was_quicker_ = GpuIsQuicker(point);
    timed_blocks_ = blocks;
  }
  Device* chosen = large && gpu_was_quicker_ ? gpu_.get() : cpu_.get();
  if (chosen != current_) {
    note_(absl::StrCat("at a point of ", blocks, " blocks, going on with ", chosen->Name()));
  }
  current_ = chosen;
  return *current_;
}

bool DeviceChoice::GpuIsQuicker(const Solution& point) {
  if (gpu_is_unusable_) return false;
  try {
    if (!gpu_) {
      auto opened = Catching(open_gpu_);
      gpu_is_unusable_ = !opened.ok();
      if (gpu_is_unusable_) return false;  // Most machines have none, and need no note of that.
      CheckAgainstCpu(**opened, point.program);
      gpu_ = *std::move(opened);
    }
    return Probe(*gpu_, point).seconds < Probe(*cpu_, point).seconds;
  } catch (const Failure& failure) {
    note_(absl::StrCat(failure.what(), "; using the CPU"));
    gpu_is_unusable_ = true;
    return false;
  }
}

}  // namespace omegabound
