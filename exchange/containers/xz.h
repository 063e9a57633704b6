// xz streams, through liblzma.
#pragma once

#include <string>

#include "common/io/input.h"

namespace omegabound::exchange {

bool IsXz(absl::string_view start);

// `packed` must outlive the result.
Chunks UnpackXz(absl::string_view packed);

std::string PackXz(absl::string_view bytes);

}  // namespace omegabound::exchange
