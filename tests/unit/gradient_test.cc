#include <gtest/gtest.h>

#include "optimizer/descent/iterate.h"
#include "optimizer/devices/cpu_device.h"
#include "optimizer/objective/evaluate.h"
#include "optimizer/objective/smooth_minimum.h"
#include "optimizer/points/square.h"
#include "tests/unit/points.h"

namespace omegabound {
namespace {

void ExpectGradientMatches(const Solution& point, const CpuKernels& kernels, int directions) {
  constexpr double kStep = 1e-4;
  const std::unique_ptr<Device> device = MakeCpuDevice(kernels, 1);
  Iterate iterate(*device, point, {});
  iterate.objective.SetSmoothing(
      {.temperature = 0.01, .rho = 2, .max_entropy = kPreciseMaxEntropy});
  iterate.Evaluate(iterate.point);
  iterate.objective.Gradient(iterate.gradient.data());
  const std::vector<double> logits = iterate.point.Download();
  const std::vector<double> gradient = iterate.gradient.Download();

  std::mt19937_64 random(1);
  for (int trial = 0; trial < directions; ++trial) {
    // All logits at once, and then ever fewer, so that no kind of logit hides behind the others.
    std::vector<double> direction(logits.size());
    for (double& entry : direction) {
      if (random() % (1 << trial) == 0) entry = std::normal_distribution<double>()(random);
    }
    const auto value_at = [&](double step) {
      std::vector<double> moved = logits;
      AddScaled(moved, step, direction);
      iterate.point.Upload(moved);
      return iterate.Evaluate(iterate.point).smooth;
    };
    const double slope = Dot(gradient, direction);
    EXPECT_NEAR((value_at(kStep) - value_at(-kStep)) / (2 * kStep), slope,
                2e-9 + 1e-6 * std::abs(slope))
        << Label(point.program) << " on " << kernels.name;
  }
}

TEST(Gradient, MatchesFiniteDifferencesOnEveryKindOfPoint) {
  for (const Program& kind : AllKinds()) {
    for (const CpuKernels& kernels : {ScalarKernels(), PortableKernels(), BestKernels()}) {
      ExpectGradientMatches(RandomPoint(kind, 1), kernels, 7);
    }
  }
}

TEST(Gradient, MatchesFiniteDifferencesAtLevel5) {
  Solution point = Squared(RandomPoint(Kind(4, Axes::kAll, Words::kOrbits), 2, 0.2));
  std::mt19937_64 random(2);
  Perturb(point, 0.1, random);
  ExpectGradientMatches(point, BestKernels(), 2);
}

TEST(Objective, IsRightOrInfiniteHoweverFarTheLogitsDrift) {
  const Solution point = RandomPoint(Kind(3, Axes::kNone, Words::kPlain), 4);
  const std::unique_ptr<Device> device = MakeCpuDevice(BestKernels(), 1);
  for (const double drift : {-1000.0, -400.0, 400.0, 1000.0}) {
    Iterate iterate(*device, point, {});
    std::vector<double> logits = iterate.point.Download();
    for (double& logit : logits) logit += drift;
    iterate.point.Upload(logits);
    const double omega = iterate.Evaluate(iterate.point).omega;
    if (std::abs(drift) > 500) {
      EXPECT_EQ(omega, HUGE_VAL);
    } else {
      EXPECT_NEAR(omega, EvaluateSolution(point).omega, 1e-10);
    }
  }
}

TEST(MaxEntropy, SinkhornAndNewtonAgree) {
  const Solution point = RandomPoint(Kind(3, Axes::kNone, Words::kPlain), 3);
  const std::unique_ptr<Device> device = MakeCpuDevice(BestKernels(), 1);
  Iterate iterate(*device, point, {});
  iterate.objective.SetSmoothing({.max_entropy = {false, 1e-10, 5000}});
  EXPECT_NEAR(iterate.Evaluate(iterate.point).omega, EvaluateSolution(point).omega, 1e-11);
}

TEST(SmoothMinimum, KeepsItsCenterAtATieAndDropsASlackBranch) {
  const SmoothMinimum tie = Smooth({1, 1, 1}, {0.2, 0.3, 0.5}, 10);
  EXPECT_NEAR(tie.value, 1, 1e-15);
  EXPECT_NEAR(tie.weights[2], 0.5, 1e-15);
  EXPECT_EQ(Smooth({1, 9, 1}, {0.2, 0.3, 0.5}, 10).weights[1], 0);
  EXPECT_EQ(Smooth({3, 2, 4}, {0.2, 0.3, 0.5}, 0).value, 2);
}

}  // namespace
}  // namespace omegabound
