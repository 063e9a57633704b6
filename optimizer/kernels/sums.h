// Reductions. Their order is fixed by the data alone, so any number of threads gives the same bits.
#pragma once

#include "optimizer/kernels/block.h"

namespace omegabound::kernels {

// Consecutive batches of one tally, and the row of partial sums that they go to.
struct TallyRun {
  Range batches;
  int row;
};

// Sweep 2 over blocks, after their nodes. For each block of a run it sets A, m = m_T A and
// V[kRegionEntropy] = -log A, and then adds m V[v] to the run's part of S[t][v], lane by lane.
// m is the factor m_T A of equation (8); with the leaf's share in V, it makes the m_T of (9) and
// (10).
struct TallyBatches {
  static constexpr bool kLanes = true;

  template <class Lane>
  OMEGABOUND_KERNEL void Run(const Task& task) const {
    const TallyRun& run = runs[task.item];
    double* sums = partial + ptrdiff_t{run.row} * model.sums_per_tally * Lane::kStride + task.lane;
    Column<Lane>{sums}.Clear(kValueCount);
    (Column<Lane>{sums} + kValueCount).Clear(model.sums_per_tally - kValueCount);
    for (int i = 0; i < run.batches.count; ++i) {
      WithBlock<Lane>(model, run.batches.first + i, task,
                      [sums](const auto& block) { Add(block, sums, Lane::kStride); });
    }
  }

  template <class Lane>
  static OMEGABOUND_KERNEL void Add(const Block<Lane>& block, double* sums, ptrdiff_t stride) {
    const auto weight = block.state[kRegionWeight] * block.ReadLinked(kNodeLink, kNodeScale);
    const auto mass = weight * block.ReadLinked(kNodeLink, kNodeMass);
    block.state[kRegionWeight] = weight;
    block.state[kRegionEntropy] = -Lane::Log(weight + kTiny);
    block.state[kMass] = mass;
    for (int v = 0; v < kValueCount; ++v)
      Column<Lane>{sums + v * stride}[0] += mass * block.state[v];
    if (block.form.marginal_entropies == kNone) return;
    for (int role = 0; role < 3; ++role) {
      Column<Lane>{sums + (kMarginalEntropy + role) * stride}[0] +=
          mass * block.state[block.form.marginal_entropies + role];
    }
  }

  Model model;
  const TallyRun* runs;
  double* partial;
};

// Adds up partial[row][value][lane] over each group of rows and all lanes, into sums[group][value].
struct SumPartials {
  static constexpr bool kLanes = false;

  template <class Lane>
  OMEGABOUND_KERNEL void Run(const Task& task) const {
    const Range rows = groups[task.item / values];
    const ScalarGang<Lane> gang{{task.scratch}};
    const double total = gang.Accumulate(rows.count, [&](int i, double& sum) {
      const double* entries =
          partial + (ptrdiff_t{rows.first + i} * values + task.item % values) * lanes;
      for (int lane = 0; lane < lanes; ++lane) sum += entries[lane];
    });
    gang.Once([&] { sums[task.item] = total; });
  }

  // The gang for a sum of at most this many rows. A short sum is not worth a launch of its own.
  static int GangFor(int rows) { return rows > kLargestGang ? kLargestGang : 1; }

  double* partial;
  const Range* groups;
  int values;
  int lanes;
  double* sums;
};

}  // namespace omegabound::kernels
