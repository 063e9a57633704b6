// xz streams, through liblzma.
#pragma once

#include <string>

#include "common/io/input.h"

namespace omegabound::exchange {

bool IsXz(absl::string_view start);

// The first bytes of what it holds.
std::string XzStart(absl::string_view packed);

// Into a temporary file. Only an archive may unpack to more than an ordinary file's limit.
Input UnpackXz(absl::string_view packed, bool holds_archive);

std::string PackXz(absl::string_view bytes);

}  // namespace omegabound::exchange
