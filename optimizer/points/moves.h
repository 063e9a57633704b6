// Changes to a point between the stages of a search.
#pragma once

#include <random>

#include "solution/solution.h"

namespace omegabound {

// Drops the blocks with less mass than this, but for each node's heaviest. A whole node that is
// lighter gives way to the heaviest node of its shape.
void Prune(Solution& solution, double least_mass);

// Adds `weight` to every region below the root, and rescales. A region that is not listed comes
// back as a copy of its node's heaviest. Nodes with less mass than `least_mass` are left alone.
void Revive(Solution& solution, double weight, double least_mass);

// Adds Gaussian noise of this deviation to every logit.
void Perturb(Solution& solution, double deviation, std::mt19937_64& random);

}  // namespace omegabound
