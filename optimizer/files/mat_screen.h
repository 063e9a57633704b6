// matio trusts the sizes that a file states, and so allocates gigabytes for a damaged one. It is
// shown only what has passed this screen.
#pragma once

#include <string>

#include "absl/strings/string_view.h"

namespace omegabound {

// A MATLAB 5 file that holds only the named variable of `file`, unpacked. Fails unless that is a
// whole vector of real doubles, of a length within our limit.
std::string ScreenMatFile(absl::string_view file, absl::string_view name);

}  // namespace omegabound
