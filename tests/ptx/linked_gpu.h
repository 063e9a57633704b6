// The one GPU that a program sees when it is linked with the interpreter in place of libcudart.
#pragma once

#include <cstdint>
#include <fstream>
#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "tests/ptx/scheduler.h"

namespace omegabound::ptx {

// The PTX of the CUDA object in this program. The build writes the file that defines it.
std::string_view LinkedPtx();

// The values of cudaError_t that the stand-in returns.
enum class CudaError : int { kSuccess = 0, kMemoryAllocation = 2, kLaunchFailure = 719 };

struct LaunchRecord {
  std::string_view kernel;
  Grid grid;
  LaunchCounts counts;
};

class LinkedGpu {
 public:
  // It reads its settings from the environment; README.md lists them.
  static LinkedGpu& Get();

  // Counts a call into the runtime, and returns the error, if any, that the settings ask of it.
  CudaError BeginCall(std::string_view name);
  CudaError TakeLastError();

  // Host code names a kernel by the address of a function that nvcc writes for it.
  void Register(const void* function, const char* name) { names_[function] = name; }
  const Kernel& KernelOf(const void* function);
  void Launch(const void* function, Grid grid, const void* const* arguments);

  DeviceMemory& memory() { return memory_; }
  const std::vector<LaunchRecord>& launches() const { return launches_; }

 private:
  LinkedGpu();
  void Log(const std::string& line);

  DeviceMemory memory_;
  std::map<const void*, std::string> names_;
  std::map<std::string, Kernel> kernels_;  // By their mangled names, and decoded at the first need.
  std::vector<LaunchRecord> launches_;
  std::ofstream log_;
  uint64_t calls_ = 0;
  uint64_t fail_from_;  // The numbers of calls, of which the first is 1. 0 is never.
  uint64_t fail_once_;
  CudaError last_error_ = CudaError::kSuccess;
};

}  // namespace omegabound::ptx
