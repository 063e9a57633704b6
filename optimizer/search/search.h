// Runs a recipe, stage by stage, and keeps the point of least true Omega.
#pragma once

#include <functional>

#include "common/work/stopwatch.h"
#include "common/work/watch.h"
#include "optimizer/search/record.h"
#include "solution/search.h"
#include "solution/solution.h"

namespace omegabound {

class Device;

// What a run needs besides its start and its plan.
struct SearchContext {
  // The caller has already turned part of it into the start, the plan, the device and a Deadline.
  // The run reads the options that steer its steps, such as the target.
  SearchRequest request;
  SearchListener listener;
  Stopwatch clock;         // Gives the seconds of the progress and of the summary.
  bool keep_start = true;  // Else the start counts only until the first stage has a point.
  // If set, it chooses the device anew for each point that a stage prepares.
  std::function<Device&(const Solution&)> device_for;
};

Ending EndingFor(StopReason reason);

// Runs the stages of `plan.recipe` that are not yet done. The summary's bound has Omega alone, and
// its back end is left to whoever chose the device. A run that is stopped returns its best point;
// it throws Stopped only if there was no time even to evaluate the start.
SearchSummary RunSearch(Device& device, Solution start, SearchRecord plan,
                        const SearchContext& context);

}  // namespace omegabound
