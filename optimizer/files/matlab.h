// The parameter vector of Alman et al., which docs/solution-format.md lays out.
#pragma once

#include <cstdint>
#include <vector>

#include "common/solution.h"

namespace omegabound {

// The level follows from the length. Ignores y, the multipliers and all bookkeeping but k.
Solution FromParameters(const std::vector<double>& parameters, int64_t q);

// The nearest point that the layout can hold: its level-2 zero shapes give a word and its reversal
// the same mass. Points written in orbits lose nothing. Fails for shared extraction and level 5.
Solution FitToParameters(Solution solution);

// Unfolds FitToParameters(solution), and fills in y, the multipliers and the bookkeeping.
std::vector<double> ToParameters(const Solution& solution);

}  // namespace omegabound
