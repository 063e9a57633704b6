// Choosing where a search runs.
#pragma once

#include <array>
#include <memory>

#include "common/program.h"
#include "optimizer/devices/device.h"

namespace omegabound {

enum class Backend { kAuto, kCpu, kScalar, kCuda };
inline constexpr std::array<const char*, 4> kBackendNames = {"auto", "cpu", "scalar", "cuda"};

Backend BackendNamed(const std::string& name);

// A GPU is handed out only once it has passed CheckAgainstCpu for this program.
std::unique_ptr<Device> OpenDevice(Backend backend, int threads, const Program& program);

// Fails unless an evaluation, and a few steps along its gradient, agree with the CPU's.
void CheckAgainstCpu(Device& device, const Program& program);

}  // namespace omegabound
