// Reductions. Their order is fixed by the data alone, so any number of threads gives the same bits.
#pragma once

#include "optimizer/kernels/block.h"

namespace omegabound::kernels {

// The mass-weighted values of a run of batches of one tally, lane by lane.
struct TallyBatches {
  static constexpr bool kLanes = true;

  template <class Lane>
  OMEGABOUND_KERNEL void Run(const Task& task) const {
    const Column<Lane> sums{partial + ptrdiff_t{task.item} * kValueCount * Lane::kStride + task.lane};
    sums.Clear(kValueCount);
    for (int i = 0; i < runs[task.item].count; ++i) {
      const Block<Lane> block(model, runs[task.item].first + i, task);
      for (int v = 0; v < kValueCount; ++v) sums[v] += block.state[kMass] * block.state[v];
    }
  }

  Model model;
  const Range* runs;
  double* partial;
};

// Adds up partial[row][value][lane] over each group of rows and all lanes, into sums[group][value].
struct SumPartials {
  static constexpr bool kLanes = false;

  template <class Lane>
  OMEGABOUND_KERNEL void Run(const Task& task) const {
    const Range rows = groups[task.item / values];
    double sum = 0;
    for (ptrdiff_t row = rows.first; row < rows.first + rows.count; ++row) {
      const double* entries = partial + (row * values + task.item % values) * lanes;
      for (int lane = 0; lane < lanes; ++lane) sum += entries[lane];
    }
    sums[task.item] = sum;
  }

  const double* partial;
  const Range* groups;
  int values;
  int lanes;
  double* sums;
};

}  // namespace omegabound::kernels
