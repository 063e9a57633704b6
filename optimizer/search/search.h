// Runs a recipe, stage by stage, and keeps the point of least true Omega.
#pragma once

#include <cmath>
#include <functional>

#include "common/solution.h"
#include "optimizer/search/record.h"

namespace omegabound {

class Device;

struct SearchStatus {
  int stage;  // From 1.
  int stages;
  double best_omega;
  double seconds;
  double seconds_left;  // A guess.
};

struct SearchControl {
  double time_limit = HUGE_VAL;
  double target = -HUGE_VAL;
  bool keep_start = true;  // Else the start counts only until the first stage has a point.
  // Called after every step. Returning false stops the search.
  std::function<bool(const SearchStatus&)> on_step;
  // Called at the start and then every few seconds, with the best point and its Omega.
  std::function<void(const Solution&, double)> on_checkpoint;
};

enum class Ending { kFinished, kTarget, kTimeLimit, kStopped, kDiverged };

struct SearchSummary {
  Solution best;  // Carries the run's record.
  double omega;
  Ending ending;
  int64_t evaluations;
  double seconds;
};

// Runs the stages of `plan.recipe` that are not yet done.
SearchSummary RunSearch(Device& device, Solution start, SearchRecord plan,
                        const SearchControl& control);

}  // namespace omegabound
