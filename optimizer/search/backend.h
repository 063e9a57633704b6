// Choosing where a search runs.
#pragma once

#include <array>
#include <functional>
#include <memory>

#include "common/failure.h"
#include "optimizer/devices/cuda_device.h"
#include "solution/solution.h"

namespace omegabound {

enum class Backend { kAuto, kCpu, kScalar, kCuda };
inline constexpr std::array<const char*, 4> kBackendNames = {"auto", "cpu", "scalar", "cuda"};

Backend BackendNamed(const std::string& name);

// The devices that a search may use. A GPU is handed out only once it has passed CheckAgainstCpu.
class DeviceChoice {
 public:
  using OpenGpu = std::function<std::unique_ptr<Device>()>;

  // With kCuda, fails unless the GPU opens and is right about this program.
  DeviceChoice(
      Backend backend, const Program& program, Notify note,
      OpenGpu open_gpu = [] { return MakeCudaDevice(); });

  // The device to search this point on. A search asks again whenever a stage changes its point,
  // since most searches start small and grow. kAuto tries a GPU only for a large point, and takes
  // it only if a few steps from that point are quicker there than on the CPU.
  Device& For(const Solution& point);

  // The last answer of For.
  Device& current() const { return *current_; }

 private:
  bool GpuIsQuicker(const Solution& point);

  Backend backend_;
  Notify note_;
  OpenGpu open_gpu_;
  std::unique_ptr<Device> cpu_;
  std::unique_ptr<Device> gpu_;
  Device* current_ = nullptr;
  bool gpu_is_unusable_ = false;
  int64_t timed_blocks_ = 0;  // Of the point that was last timed.
  bool gpu_was_quicker_ = false;
};

// Fails unless an evaluation, and a few steps along its gradient, agree with the CPU's.
void CheckAgainstCpu(Device& device, const Program& program);

}  // namespace omegabound
