#pragma once

#include <memory>

#include "optimizer/devices/device.h"

namespace omegabound {

// In doubles: half a gigabyte.
inline constexpr size_t kDefaultScratchLimit = size_t{1} << 26;

// The first visible GPU. Fails, saying why, where there is none that this build can use.
// Fewer threads run at once where their scratch would pass `scratch_limit` doubles.
std::unique_ptr<Device> MakeCudaDevice(size_t scratch_limit = kDefaultScratchLimit);

}  // namespace omegabound
