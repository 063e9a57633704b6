// The built-in mutator. It needs no model and no network.
#pragma once

#include <random>
#include <string>

#include "optimizer/search/recipe.h"

namespace omegabound::library {

struct Mutant {
  Recipe recipe;
  std::string description;
};

// Always a valid recipe: for a fresh start, or else for one from the parent's point.
Mutant Mutate(const Recipe& parent, const Program& program, bool afresh, std::mt19937_64& random);

}  // namespace omegabound::library
