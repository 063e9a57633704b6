// The real CUDA back end, on the interpreter, must give what the scalar path gives. A data race or
// a stray access ends the test's process.
#include <gtest/gtest.h>

#include <algorithm>
#include <vector>

#include "optimizer/descent/iterate.h"
#include "optimizer/devices/cpu_device.h"
#include "optimizer/devices/cuda_device.h"
#include "optimizer/model/logits.h"
#include "optimizer/objective/evaluate.h"
#include "tests/ptx/linked_gpu.h"
#include "tests/unit/points.h"

namespace omegabound {
namespace {

// In doubles.
constexpr size_t kLittleScratch = 50'000;

// Omega, and then the gradient. Each device orders the logits in its own way, so the gradient is
// given as the point that a step against it reaches.
std::vector<double> ValueAndGradient(Device& device, const Solution& point) {
  Iterate iterate(device, point, {});
  iterate.objective.SetSmoothing(
      {.temperature = 0.01, .rho = 2, .max_entropy = kPreciseMaxEntropy});
  std::vector<double> numbers = {iterate.Evaluate(iterate.point).omega};
  iterate.objective.Gradient(iterate.gradient.data());
  std::vector<double> logits = iterate.point.Download();
  AddScaled(logits, -10, iterate.gradient.Download());
  const Solution moved = FromLogits(iterate.objective.layout(), logits);
  const auto add_regions = [&](const std::vector<Solution::Region>& regions) {
    for (const Solution::Region& region : regions) {
      numbers.push_back(region.weight);
      numbers.insert(numbers.end(), region.alpha.begin(), region.alpha.end());
    }
  };
  add_regions(moved.root);
  for (const Solution::Node& node : moved.nodes) {
    add_regions(node.regions);
    numbers.insert(numbers.end(), {node.mu, node.roles[0], node.roles[1]});
    numbers.insert(numbers.end(), node.beta.begin(), node.beta.end());
  }
  return numbers;
}

class CudaKernels : public testing::TestWithParam<size_t> {};

TEST_P(CudaKernels, AgreeWithScalarsWhenTeamsShareScratch) {
  const Solution point = RandomPoint(AllKinds()[GetParam()], 1);
  const std::vector<double> expected = ValueAndGradient(*MakeCpuDevice(ScalarKernels(), 1), point);
  const std::vector<double> found = ValueAndGradient(*MakeCudaDevice(kLittleScratch), point);
  ASSERT_EQ(found.size(), expected.size());
  for (size_t i = 0; i < found.size(); ++i) ASSERT_NEAR(found[i], expected[i], 1e-11) << i;
}

std::string NameOfKind(const testing::TestParamInfo<size_t>& kind) {
  std::string name = Label(AllKinds()[kind.param]);
  std::ranges::replace(name, ' ', '_');
  return name;
}

INSTANTIATE_TEST_SUITE_P(EveryKind, CudaKernels, testing::Range(size_t{0}, AllKinds().size()),
                         NameOfKind);

size_t ThreadsLaunched() {
  size_t threads = 0;
  for (const ptx::LaunchRecord& launch : ptx::LinkedGpu::Get().launches()) {
    threads += size_t{launch.grid.blocks} * launch.grid.threads;
  }
  return threads;
}

// Which also shows that the limit above is low enough to make teams share.
TEST(CudaScratch, LessOfItRunsFewerThreadsAndChangesNoBit) {
  const Solution point = RandomPoint(Kind(4, Axes::kAll, Words::kOrbits), 1);
  const size_t at_start = ThreadsLaunched();
  const std::vector<double> with_plenty = ValueAndGradient(*MakeCudaDevice(), point);
  const size_t in_between = ThreadsLaunched();
  EXPECT_TRUE(ValueAndGradient(*MakeCudaDevice(kLittleScratch), point) == with_plenty);
  EXPECT_LT(ThreadsLaunched() - in_between, in_between - at_start);
}

}  // namespace
}  // namespace omegabound
