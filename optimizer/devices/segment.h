#pragma once

#include "optimizer/kernels/tables.h"

namespace omegabound {

// Items that belong to one shard: a part of the graph that touches little data of the others.
// A CPU gives a shard to the same thread in every kernel, so that its data stays in one cache.
struct Segment {
  kernels::Range items;
  int shard;
};

}  // namespace omegabound
