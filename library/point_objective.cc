#include "library/point_objective.h"

#include <algorithm>
#include <cmath>

#include "common/work/threads.h"
#include "optimizer/descent/vectors.h"
#include "optimizer/devices/cpu_device.h"
#include "optimizer/model/logits.h"
#include "optimizer/objective/evaluate.h"
#include "optimizer/objective/objective.h"

namespace omegabound::library {
namespace {

// The search's tolerance, with rounds enough for a caller's long jumps.
constexpr kernels::MaxEntropyOptions kPatientMaxEntropy = {.rounds = kPreciseMaxEntropy.rounds};

// As Smooth has it: per nat, and 0 for the plain minimum.
double RhoOf(double smoothing) {
  const double rho = 1 / (smoothing * kernels::kLog2);
  return std::isfinite(rho) ? rho : 0;
}

}  // namespace

struct PointObjective::State {
  State(const Solution& point, Path path, int threads)
      : device(MakeCpuDevice(path == Path::kFast ? BestKernels() : ScalarKernels(), threads)),
        objective(*device, point),
        start(ToLogits(objective.layout(), point)),
        vectors(*device, objective.layout()),
        at(*device, start.size()),
        gradient(*device, start.size()),
        settings{.max_entropy = path == Path::kFast ? kPatientMaxEntropy : kPreciseMaxEntropy} {
    objective.SetSmoothing(settings);
  }

  void SetRho(double rho) {
    if (rho == settings.rho) return;
    settings.rho = rho;
    objective.SetSmoothing(settings);
  }

  void CheckLength(std::span<const double> logits) const {
    if (logits.size() != start.size())
      Fail("expected ", start.size(), " logits, not ", logits.size());
  }

  static void CheckFinite(std::span<const double> logits) {
    if (!std::all_of(logits.begin(), logits.end(), [](double x) { return std::isfinite(x); })) {
      Fail("a logit is not a finite number");
    }
  }

  std::unique_ptr<Device> device;
  SmoothedObjective objective;
  std::vector<double> start;
  Vectors vectors;
  DeviceArray<double> at;
  DeviceArray<double> gradient;
  Smoothing settings;
};

PointObjective::PointObjective(const Solution& point, Path path, int threads) {
  CheckWithin("threads", threads, 0, kMostThreads);
  state_ = std::make_unique<State>(point, path, threads);
}

PointObjective::~PointObjective() = default;

const std::vector<double>& PointObjective::logits() const { return state_->start; }

// The copies in and out are kernels too, so that each thread finds its logits in its own cache.
PointObjective::Value PointObjective::Evaluate(std::span<const double> logits, double* gradient,
                                               double smoothing) {
  State& state = *state_;
  state.CheckLength(logits);
  if (!std::isfinite(state.vectors.Sum(kernels::CopyVector{logits.data(), state.at.data()})[0])) {
    State::CheckFinite(logits);
  }
  state.SetRho(RhoOf(smoothing));
  const SmoothedObjective::Value value = state.objective.Evaluate(state.at.data());
  // Smoothing would lift an M_total of 0, and so hide that there is no bound.
  const double omega = smoothing > 0 && std::isfinite(value.omega) ? value.smooth : value.omega;
  if (std::isfinite(omega)) {
    state.objective.Gradient(state.gradient.data());
    state.vectors.Apply(kernels::CopyVector{state.gradient.data(), gradient});
  } else {
    std::fill_n(gradient, logits.size(), 0);
    state.objective.evaluator().ResetWarmStart();
  }
  return {omega, value.e_total / kernels::kLog2, value.m_total / kernels::kLog2};
}

Solution PointObjective::PointAt(std::span<const double> logits) const {
  state_->CheckLength(logits);
  State::CheckFinite(logits);
  return FromLogits(state_->objective.layout(), {logits.begin(), logits.end()});
}

}  // namespace omegabound::library
