// Where a search starts: one node for each shape, with all regions alike.
#pragma once

#include "common/solution.h"

namespace omegabound {

enum class Start {
  kLaser,    // The tensor power of the classical laser method's level-1 distribution.
  kUniform,  // All logits 0.
};

Solution StartingPoint(const Program& program, Start start);

}  // namespace omegabound
