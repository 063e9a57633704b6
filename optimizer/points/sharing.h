// Giving parents their own copies of shared nodes, which keeps Omega and frees the search.
#pragma once

#include "solution/solution.h"

namespace omegabound {

enum class Sharing {
  kKeep,
  kParent,  // A copy for each (parent, split); the parent's regions share it.
  kNone,    // A copy for each (parent, region, split): the paper's tree.
};

// Copies that would have less mass than `least_mass` are not made. Fails as CheckSize does.
Solution Unshare(const Solution& solution, Sharing sharing, double least_mass);

}  // namespace omegabound
