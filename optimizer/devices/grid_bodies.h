// What one thread of a GPU does in a launch.
#pragma once

#include "optimizer/kernels/kernel.h"

// nvcc cannot index a std::array in device code.
// NOLINTBEGIN(modernize-avoid-c-arrays)
namespace omegabound {

// Eight doubles fill two 32-byte sectors, so a batch's loads coalesce. A whole warp would waste
// memory on padding: the largest blocks come only six to a shape.
using GridLane = kernels::OneLane<8>;

template <class Kernel>
inline constexpr int kTeamOf = Kernel::kLanes ? GridLane::kThreads : 1;

// A team is the threads that run one item: one for each of its lanes. It takes only that item in a
// launch. Nothing keeps a team's threads in step, and the scratch of a narrow batch overlaps that
// of every lane of a wide one, so a thread that went on to another item would race with the rest.
template <class Kernel>
struct GridBody {
  // The task of the n-th lane of the launch.
  OMEGABOUND_KERNEL kernels::Task TaskOf(int n) const {
    const int team = n / kTeamOf<Kernel>;
    return {items.first + team, n % kTeamOf<Kernel>, scratch + scratch_per_team * team};
  }

  OMEGABOUND_KERNEL int Lanes() const { return items.count * kTeamOf<Kernel>; }

  // With a thread for each lane.
  OMEGABOUND_KERNEL void operator()(int thread) const {
    if (thread < Lanes()) kernel.template Run<GridLane>(TaskOf(thread));
  }

  // With a gang for each lane.
  template <class Threads>
  OMEGABOUND_KERNEL void RunGang(int gang) const {
    kernel.template Run<kernels::OneLane<GridLane::kStride, Threads>>(TaskOf(gang));
  }

  Kernel kernel;
  kernels::Range items;
  size_t scratch_per_team;
  double* scratch;
};

template <class Kernel, class... Kernels>
inline constexpr bool kIsOneOf = (std::is_same_v<Kernel, Kernels> || ...);

template <class Kernel>
inline constexpr bool kRunsInGangs =
    kIsOneOf<Kernel, kernels::BlocksLocal, kernels::BlocksMix, kernels::BlocksGradient,
             kernels::OverNodes, kernels::SumPartials>;

// Launches that are each too small to fill one block of threads, as the phases of a single one.
// The runtime puts a barrier between phases.
template <class... Kernels>
struct PhasesOf {
  static constexpr int kThreads = 256;

  template <class Kernel>
  struct Kind {
    // As the top of a level-4 graph needs, within the room that a launch has for parameters.
    static constexpr int kMostOfAKind = std::is_same_v<Kernel, kernels::OverNodes> ? 4 : 2;

    OMEGABOUND_KERNEL void Run(int phase, int thread) const {
      for (int i = 0; i < count; ++i) {
        if (phases[i] == phase) bodies[i](thread);
      }
    }

    GridBody<Kernel> bodies[kMostOfAKind];
    int phases[kMostOfAKind];
    int count;
  };
  struct Kinds : Kind<Kernels>... {};

  template <class Kernel>
  static constexpr bool kTakes = kIsOneOf<Kernel, Kernels...>;

  // False if there is no room.
  template <class Kernel>
  bool Add(const GridBody<Kernel>& body) {
    Kind<Kernel>& kind = kinds;
    if (kind.count == Kind<Kernel>::kMostOfAKind) return false;
    kind.bodies[kind.count] = body;
    kind.phases[kind.count++] = count++;
    return true;
  }

  OMEGABOUND_KERNEL void operator()(int phase, int thread) const {
    (static_cast<const Kind<Kernels>&>(kinds).Run(phase, thread), ...);
  }

  Kinds kinds;
  int count;
};

using Phases =
    PhasesOf<kernels::BlocksMix, kernels::BlocksValue, kernels::BlocksGradient, kernels::OverNodes,
             kernels::TallyBatches, kernels::SumPartials, kernels::SolveLoop>;

// A small upload that travels among a launch's parameters, and so does not block.
struct StoreBody {
  static constexpr int kMostBytes = 2048;
  static constexpr int kThreads = 64;

  OMEGABOUND_KERNEL void operator()(int thread) const {
    for (int i = thread; i < count; i += kThreads) to[i] = bytes[i];
  }

  unsigned char bytes[kMostBytes];
  int count;
  unsigned char* to;
};

}  // namespace omegabound
// NOLINTEND(modernize-avoid-c-arrays)
