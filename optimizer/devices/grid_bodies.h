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

// A team of threads strides over the items with its own scratch.
template <class Kernel>
struct GridBody {
  OMEGABOUND_KERNEL void operator()(int thread) const {
    const int team = thread / kTeamOf<Kernel>;
    if (team >= teams) return;
    for (int item = items.first + team; item < items.first + items.count; item += teams) {
      kernel.template Run<GridLane>(
          {item, thread % kTeamOf<Kernel>, scratch + scratch_per_team * team});
    }
  }

  Kernel kernel;
  kernels::Range items;
  int teams;
  size_t scratch_per_team;
  double* scratch;
};

// The items before those of `rest`, in the same launch, with a block of threads for each lane.
template <class Kernel>
struct GangsBody {
  OMEGABOUND_KERNEL int Gangs() const { return rest.items.first * GridLane::kThreads; }

  template <class Threads>
  OMEGABOUND_KERNEL void RunGang(int gang) const {
    const int item = gang / GridLane::kThreads;
    rest.kernel.template Run<kernels::OneLane<GridLane::kStride, Threads>>(
        {item, gang % GridLane::kThreads, scratch + scratch_per_item * item});
  }

  GridBody<Kernel> rest;
  size_t scratch_per_item;
  double* scratch;
};

template <class Kernel>
inline constexpr bool kRunsInGangs =
    std::is_same_v<Kernel, kernels::BlocksLocal> || std::is_same_v<Kernel, kernels::BlocksMix> ||
    std::is_same_v<Kernel, kernels::BlocksGradient>;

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
  static constexpr bool kTakes = (std::is_same_v<Kernel, Kernels> || ...);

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
