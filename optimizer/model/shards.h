// Cuts a solution's graph into parts of like cost that touch little of each other's data.
#pragma once

#include <vector>

#include "solution/solution.h"

namespace omegabound {

// A node goes with its parents where they agree. Else the nodes whose shapes permute each other go
// together, since their blocks share batches, to the shard that has the least work so far.
struct Shards {
  static constexpr int kRoot = -1;

  explicit Shards(const Solution& solution);

  int count = 1;
  // The inner nodes that can have mass: by level from the root down, and by shard.
  std::vector<std::vector<std::vector<int>>> tiers;
};

}  // namespace omegabound
