#pragma once

#include <memory>

#include "optimizer/devices/device.h"

namespace omegabound {

// The first visible GPU. Fails, saying why, where there is none that this build can use.
std::unique_ptr<Device> MakeCudaDevice();

}  // namespace omegabound
