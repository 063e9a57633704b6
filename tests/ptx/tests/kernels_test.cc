// The real CUDA back end, on the interpreter, must give what the scalar path gives. A data race or
// a stray access ends the test's process.
#include <gtest/gtest.h>

#include <algorithm>
#include <vector>

#include "optimizer/devices/cpu_device.h"
#include "optimizer/devices/cuda_device.h"
#include "tests/ptx/linked_gpu.h"
#include "tests/unit/points.h"
#include "tests/unit/value_and_gradient.h"

namespace omegabound {
namespace {

// In doubles.
constexpr size_t kLittleScratch = 50'000;

void ExpectAgreesWithScalars(const Solution& point, size_t scratch_limit) {
  const std::vector<double> expected = ValueAndGradient(*MakeCpuDevice(ScalarKernels(), 1), point);
  const std::vector<double> found = ValueAndGradient(*MakeCudaDevice(scratch_limit), point);
  ASSERT_EQ(found.size(), expected.size());
  for (size_t i = 0; i < found.size(); ++i) ASSERT_NEAR(found[i], expected[i], 1e-11) << i;
}

class CudaKernels : public testing::TestWithParam<size_t> {};

TEST_P(CudaKernels, AgreeWithScalarsWhenTeamsShareScratch) {
  ExpectAgreesWithScalars(RandomPoint(AllKinds()[GetParam()], 1), kLittleScratch);
}

// Only here do gangs mix orbits, where two pairs of halves can make the same word. Each node keeps
// few regions, since the whole point would take minutes.
TEST(CudaLevel5, AgreesWithScalars) {
  Solution point = LaserPoint(Kind(5, Axes::kAll, Words::kOrbits));
  std::mt19937_64 random(1);
  Perturb(point, 0.5, random);
  Prune(point, 1);
  ExpectAgreesWithScalars(point, kDefaultScratchLimit);
}

std::string NameOfKind(const testing::TestParamInfo<size_t>& kind) {
  std::string name = Label(AllKinds()[kind.param]);
  std::ranges::replace(name, ' ', '_');
  return name;
}

INSTANTIATE_TEST_SUITE_P(EveryKind, CudaKernels, testing::Range(size_t{0}, AllKinds().size()),
                         NameOfKind);

size_t Launches() { return ptx::LinkedGpu::Get().launches().size(); }

// Which also shows that the limit above is low enough to make teams take turns at the scratch.
TEST(CudaScratch, LessOfItTakesMoreLaunchesAndChangesNoBit) {
  const Solution point = RandomPoint(Kind(4, Axes::kAll, Words::kOrbits), 1);
  const size_t at_start = Launches();
  const std::vector<double> with_plenty = ValueAndGradient(*MakeCudaDevice(), point);
  const size_t in_between = Launches();
  EXPECT_TRUE(ValueAndGradient(*MakeCudaDevice(kLittleScratch), point) == with_plenty);
  EXPECT_GT(Launches() - in_between, in_between - at_start);
}

}  // namespace
}  // namespace omegabound
