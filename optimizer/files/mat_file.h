// MATLAB files that hold one vector of doubles, `params`, through matio.
#pragma once

#include <string>
#include <vector>

#include "absl/strings/string_view.h"

namespace omegabound {

bool IsMatFile(absl::string_view start);

// A row or a column, compressed or not.
std::vector<double> ReadMatVector(absl::string_view bytes);

// A compressed MATLAB 5 file.
std::string MatFileBytes(std::vector<double> parameters);

}  // namespace omegabound
