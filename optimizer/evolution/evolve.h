// The paper's "evolving constructions": each child starts from its parent's best point.
#pragma once

#include <cmath>
#include <functional>

#include "optimizer/evolution/folder.h"
#include "optimizer/evolution/workers.h"

namespace omegabound {

struct EvolutionOptions {
  Program program;
  int64_t seed = 1;
  double time_limit = HUGE_VAL;
  double child_time_limit = HUGE_VAL;
  int64_t children = INT64_MAX;  // To start in this run.
  std::function<bool()> keep_going = [] { return true; };
  std::function<void(const Child&)> on_child = [](const Child& /*child*/) {};
};

void Evolve(EvolutionFolder& folder, Workers& workers, const Prover& prover,
            const EvolutionOptions& options);

}  // namespace omegabound
