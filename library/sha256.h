#pragma once

#include <string>

#include "absl/strings/string_view.h"

namespace omegabound::library {

// In hexadecimal.
std::string Sha256(absl::string_view bytes);

}  // namespace omegabound::library
