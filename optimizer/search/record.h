// What a solution's "search" key says of the run that wrote it: enough to go on, and to plot.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "optimizer/objective/smooth_minimum.h"
#include "optimizer/search/recipe.h"
#include "solution/solution.h"

namespace omegabound {

struct SearchRecord {
  Recipe recipe;
  int64_t seed = 1;
  int stages_done = 0;
  Multipliers multipliers;
  std::vector<std::array<double, 2>> curve;  // Seconds, and the best Omega by then.

  bool Finished() const { return stages_done >= static_cast<int>(recipe.stages.size()); }
};

std::string RecordText(const SearchRecord& record);

// Nothing, if the key is absent or is not ours: other programs may put anything there.
std::optional<SearchRecord> ReadRecord(const Solution& solution);

}  // namespace omegabound
