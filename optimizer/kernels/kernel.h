// Every kernel that a device must be able to run.
//
// A kernel is plain data with a `Run<Lane>(task)`. Where `kLanes` holds, each item is run once for
// each of the lane type's threads; elsewhere, once. Items may run in any order, or all at once.
#pragma once

#include <variant>

#include "optimizer/kernels/block_backward.h"
#include "optimizer/kernels/block_forward.h"
#include "optimizer/kernels/nodes.h"
#include "optimizer/kernels/sums.h"
#include "optimizer/kernels/two_loops.h"

namespace omegabound::kernels {

using Kernel =
    std::variant<BlocksLocal, BlocksMix, BlocksValue, BlocksGradient, OverNodes, TallyBatches,
                 SumPartials, OverVectors<TakeStep>, OverVectors<RememberPair>, StartDirection,
                 SolveLoop, TurnDirection, FinishDirection, OverVectors<AddToDirection>,
                 OverVectors<Precondition>, OverVectors<Dot<double>>, OverVectors<AdamStep>,
                 OverVectors<CopyVector>>;

}  // namespace omegabound::kernels
