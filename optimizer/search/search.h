// Runs a recipe, stage by stage, and keeps the point of least true Omega.
#pragma once

#include <cmath>
#include <exception>
#include <functional>

#include "optimizer/search/record.h"
#include "solution/solution.h"

namespace omegabound {

class Device;

struct SearchStatus {
  int stage;  // From 1.
  int stages;
  double best_omega;
};

struct SearchControl {
  double time_limit = HUGE_VAL;
  double target = -HUGE_VAL;
  bool keep_start = true;  // Else the start counts only until the first stage has a point.
  // Called after every step. Returning false stops the search.
  std::function<bool(const SearchStatus&)> on_step;
  // Called at the start and then every few seconds, with the best point and its Omega.
  std::function<void(const Solution&, double)> on_checkpoint;
  // If set, it chooses the device anew for each point that a stage prepares.
  std::function<Device&(const Solution&)> device_for;
};

enum class Ending { kFinished, kTarget, kTimeLimit, kStopped, kDiverged, kFailed };
inline constexpr std::array<const char*, 6> kEndingNames = {"finished", "target",   "time limit",
                                                            "signal",   "diverged", "failed"};

struct SearchSummary {
  Solution best;  // Carries the run's record.
  double omega;
  Ending ending;
  std::exception_ptr failure;  // With kFailed. It is the caller's to throw, once `best` is safe.
  int64_t evaluations;
};

// Runs the stages of `plan.recipe` that are not yet done. A Watch stops it; it throws Stopped
// only if there was no time even to evaluate the start.
SearchSummary RunSearch(Device& device, Solution start, SearchRecord plan,
                        const SearchControl& control);

}  // namespace omegabound
