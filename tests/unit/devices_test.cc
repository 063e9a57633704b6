// Every device must give what the scalar one gives.
#include <gtest/gtest.h>

#include <thread>

#include "common/failure.h"
#include "optimizer/descent/lbfgs.h"
#include "optimizer/devices/cpu_device.h"
#include "optimizer/devices/cuda_device.h"
#include "optimizer/devices/grid_device.h"
#include "optimizer/devices/thread_pool.h"
#include "optimizer/devices/work_shares.h"
#include "optimizer/objective/evaluate.h"
#include "optimizer/search/backend.h"
#include "optimizer/search/search.h"
#include "solution/solution_file.h"
#include "tests/unit/host_runtime.h"
#include "tests/unit/points.h"
#include "tests/unit/value_and_gradient.h"

namespace omegabound {
namespace {

void ExpectAgreesWithScalar(Device& device) {
  for (const Program& kind : AllKinds()) {
    const Solution point = RandomPoint(kind, 1);
    const std::vector<double> expected =
        ValueAndGradient(*MakeCpuDevice(ScalarKernels(), 1), point);
    const std::vector<double> found = ValueAndGradient(device, point);
    ASSERT_EQ(found.size(), expected.size());
    double worst = 0;
    for (size_t i = 0; i < found.size(); ++i) {
      const double error = std::abs(found[i] - expected[i]);
      if (!(error <= worst)) worst = std::isnan(error) ? HUGE_VAL : error;
    }
    EXPECT_LT(worst, 1e-11) << Label(kind) << " on " << device.Name();
  }
}

// The best point's text after a few steps of every method.
std::string ShortSearch(Device& device) {
  SearchRecord plan;
  plan.recipe.stages = {{.perturb = 0.02, .temperature = 1e-3, .steps = 4},
                        {.sinkhorn = true, .method = MethodKind::kAdam, .steps = 2},
                        {.sharing = Sharing::kParent, .least_mass = 0.01, .steps = 3},
                        {.method = MethodKind::kBalance, .steps = 1}};
  const Solution start = RandomPoint(Kind(4, Axes::kAll, Words::kOrbits), 2);
  SearchSummary summary = RunSearch(device, start, plan, {});
  EXPECT_LT(summary.bound.omega, EvaluateSolution(start).omega - 0.01);
  summary.best.search.clear();  // It holds times.
  return SolutionText(summary.best);
}

TEST(Cpu, VectorsAgreeWithScalars) {
  ExpectAgreesWithScalar(*MakeCpuDevice(PortableKernels(), 1));
  ExpectAgreesWithScalar(*MakeCpuDevice(BestKernels(), 2));
}

TEST(Cpu, ThreadsChangeNoBit) {
  const std::string one = ShortSearch(*MakeCpuDevice(BestKernels(), 1));
  for (const int threads : {2, 3})
    EXPECT_TRUE(ShortSearch(*MakeCpuDevice(BestKernels(), threads)) == one);
}

TEST(Cpu, EveryItemRunsOnceWhicheverThreadsCome) {
  const std::vector<Segment> segments = {
      {{0, 700}, 0}, {{700, 3}, 1}, {{703, 0}, 0}, {{703, 97}, 1}};
  for (const int threads : {2, 3, 8}) {
    for (int coming = 1; coming <= threads; ++coming) {
      WorkShares shares(threads);
      shares.Deal({800, 0, 2, segments});
      std::vector<int> runs(800);
      std::vector<std::jthread> workers;
      workers.reserve(coming);
      for (int thread = 0; thread < coming; ++thread) {
        workers.emplace_back([&, thread] {
          shares.Work(thread, [&](int first, int end) {
            for (int item = first; item < end; ++item) ++runs[item];
          });
        });
      }
      workers.clear();
      EXPECT_EQ(runs, std::vector<int>(800, 1)) << coming << " of " << threads;
    }
  }
}

TEST(Cpu, AThreadPoolReturnsOnlyOnceAllWorkThatWasBegunIsDone) {
  ThreadPool pool(4);
  for (int round = 0; round < 2000; ++round) {
    std::atomic<int> next = 0;
    std::vector<int> done(64);
    pool.Run([&](int /*thread*/) {
      for (int i = 0; (i = next++) < 64;) ++done[i];
    });
    ASSERT_EQ(done, std::vector<int>(64, 1));
  }
}

TEST(SimulatedGpu, AgreesWithScalars) {
  HostRuntime::Log log;
  GridDevice<HostRuntime> device(HostRuntime(1, log));
  ExpectAgreesWithScalar(device);
}

TEST(SimulatedGpu, TheOrderOfThreadsAndTheSizeOfTheGridChangeNoBit) {
  HostRuntime::Log log;
  GridDevice<HostRuntime> wide(HostRuntime(1, log));
  GridDevice<HostRuntime> narrow(HostRuntime(2, log), 50'000);
  EXPECT_TRUE(ShortSearch(wide) == ShortSearch(narrow));
}

TEST(SimulatedGpu, OnlyScalarsCrossTheBusInAStep) {
  constexpr int kSteps = 5;
  HostRuntime::Log log;
  GridDevice<HostRuntime> device(HostRuntime(1, log));
  Iterate iterate(device, RandomPoint(Kind(4, Axes::kAll, Words::kOrbits), 3), {});
  iterate.objective.SetSmoothing({.temperature = 1e-3, .rho = 10, .max_entropy = {}});
  Lbfgs descent(iterate, kSteps, 1);
  log = {};
  iterate.Evaluate(iterate.point);
  iterate.objective.Gradient(iterate.gradient.data());
  for (int step = 0; step < kSteps; ++step) ASSERT_TRUE(descent.Step(0));
  EXPECT_LT(log.bytes_over_bus, size_t{1024} * kSteps);
  EXPECT_EQ(log.copies, iterate.evaluations);
  EXPECT_LE(log.launches, 26 * iterate.evaluations);
}

TEST(SimulatedGpu, ADeviceThatComputesWronglyIsRefused) {
  const Program kind = Kind(3, Axes::kAll, Words::kOrbits);
  HostRuntime::Log log;
  GridDevice<HostRuntime> device(HostRuntime(1, log));
  EXPECT_NO_THROW(CheckAgainstCpu(device, kind));
  log.corruption = 1e-9;
  EXPECT_THROW(CheckAgainstCpu(device, kind), Failure);
}

TEST(SimulatedGpu, AutoTriesOneOnlyForALargePointAndFallsBackWithANote) {
  HostRuntime::Log log = {.corruption = 1e-9};
  int opened = 0;
  const auto open = [&] {
    ++opened;
    return std::make_unique<GridDevice<HostRuntime>>(HostRuntime(1, log));
  };
  std::string notes;
  const Notify note = [&](const std::string& text) { notes += text; };
  Solution point = LaserPoint(Kind(3, Axes::kAll, Words::kOrbits));
  DeviceChoice choice(Backend::kAuto, point.program, note, open);
  EXPECT_NE(choice.For(point).Name(), HostRuntime::Name());
  EXPECT_EQ(opened, 0);
  EXPECT_THROW(DeviceChoice(Backend::kCuda, point.program, note, open), Failure);

  const Solution::Node inner =
      point.nodes[point.root[0].children[IndexOf(ShapesOfLevel(3), {2, 3, 3})]];
  for (int growth = 0; growth < 3; ++growth) {
    point.nodes.insert(point.nodes.end(), 10'000 << growth, inner);
    EXPECT_NE(choice.For(point).Name(), HostRuntime::Name());
    EXPECT_EQ(opened, 2);
  }
  EXPECT_TRUE(notes.ends_with("using the CPU")) << notes;
}

TEST(SimulatedGpu, ASearchChoosesItsDeviceForThePointThatItGrowsInto) {
  HostRuntime::Log log;
  GridDevice<HostRuntime> gpu(HostRuntime(1, log));
  const auto cpu = MakeCpuDevice(BestKernels(), 1);
  const Solution start = LaserPoint(Kind(4, Axes::kAll, Words::kOrbits));
  std::vector<size_t> sizes;
  SearchContext context;
  context.device_for = [&](const Solution& point) -> Device& {
    sizes.push_back(point.nodes.size());
    return point.nodes.size() > start.nodes.size() ? gpu : *cpu;
  };
  SearchRecord plan;
  plan.recipe.stages = {{.steps = 2},
                        {.sharing = Sharing::kParent, .least_mass = 0.01, .steps = 2}};
  const SearchSummary summary = RunSearch(*cpu, start, plan, context);
  ASSERT_EQ(sizes.size(), 2);
  EXPECT_GT(sizes[1], sizes[0]);
  EXPECT_GT(log.launches, 0);
  EXPECT_NEAR(EvaluateSolution(summary.best).omega, summary.bound.omega, 1e-9);
}

// It works for a while, and then every copy fails, as after a CUDA error.
class FailingRuntime : public HostRuntime {
 public:
  using HostRuntime::HostRuntime;

  void Download(void* to, const void* from, size_t bytes) {
    if (++copies_ > 20) Fail("the GPU fell off the bus");
    HostRuntime::Download(to, from, bytes);
  }

 private:
  int copies_ = 0;
};

TEST(SimulatedGpu, ASearchKeepsItsBestPointWhenTheDeviceFails) {
  HostRuntime::Log log;
  GridDevice<FailingRuntime> device(FailingRuntime(1, log));
  SearchRecord plan;
  plan.recipe.stages = {{.steps = 3}, {.perturb = 1e-3, .method = MethodKind::kAdam, .steps = 1e6}};
  const Solution start = RandomPoint(Kind(3, Axes::kAll, Words::kOrbits), 2);
  const SearchSummary summary = RunSearch(device, start, plan, {});
  EXPECT_EQ(summary.ending, Ending::kFailed);
  EXPECT_THROW(std::rethrow_exception(summary.failure), Failure);
  EXPECT_LT(summary.bound.omega, EvaluateSolution(start).omega - 0.01);
  EXPECT_NEAR(EvaluateSolution(summary.best).omega, summary.bound.omega, 1e-9);
}

TEST(RealGpu, AgreesWithScalars) {
  const auto device = Catching([] { return MakeCudaDevice(); });
  if (!device.ok()) GTEST_SKIP() << "No GPU: " << device.status().message();
  ExpectAgreesWithScalar(**device);
  EXPECT_TRUE(ShortSearch(**device) == ShortSearch(**device));
}

}  // namespace
}  // namespace omegabound
