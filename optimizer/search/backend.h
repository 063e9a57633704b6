// Choosing where a search runs.
#pragma once

#include <array>
#include <functional>
#include <memory>

#include "common/failure.h"
#include "common/solution.h"
#include "optimizer/devices/cuda_device.h"

namespace omegabound {

enum class Backend { kAuto, kCpu, kScalar, kCuda };
inline constexpr std::array<const char*, 4> kBackendNames = {"auto", "cpu", "scalar", "cuda"};

Backend BackendNamed(const std::string& name);

// A GPU is handed out only once it has passed CheckAgainstCpu for this program. kAuto tries one
// only for a large `start`, and takes it only if it is also quicker there than the CPU.
std::unique_ptr<Device> OpenDevice(
    Backend backend, const Solution& start, const Notify& note,
    const std::function<std::unique_ptr<Device>()>& open_gpu = [] { return MakeCudaDevice(); });

// Fails unless an evaluation, and a few steps along its gradient, agree with the CPU's.
void CheckAgainstCpu(Device& device, const Program& program);

}  // namespace omegabound
