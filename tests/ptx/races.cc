#include "tests/ptx/races.h"

#include <string>
#include <utility>

#include "tests/ptx/fault.h"

namespace omegabound::ptx {

void TurnClock::ReportRace(const char* access, Turn earlier, const char* earlier_access) const {
  const std::string other =
      earlier < block_start_
          ? "another block"
          : "thread " + std::to_string(earlier - stretch_start_) + " of the same block";
  throw Fault(std::string("data race: a ") + access + " meets a " + earlier_access + " by " +
              other);
}

void AccessHistory::SplitCells() {
  std::vector<Cell> halves(2 * cells_.size());
  for (size_t i = 0; i < halves.size(); ++i) halves[i] = cells_[i / 2];
  cells_ = std::move(halves);
  --cell_shift_;
}

}  // namespace omegabound::ptx
