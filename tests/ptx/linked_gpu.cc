#include "tests/ptx/linked_gpu.h"

#include <cxxabi.h>

#include <cstdlib>
#include <memory>
#include <utility>

#include "tests/ptx/fault.h"

namespace omegabound::ptx {
namespace {

uint64_t NumberFromEnvironment(const std::string& variable) {
  const char* text = std::getenv(variable.c_str());
  try {
    return text == nullptr ? 0 : ParseNumber(text);
  } catch (const Fault&) {
    throw Fault(variable + " must be a whole number");
  }
}

// Such as "RunBody<GridBody<SumPartials>>", from its mangled name.
std::string ReadableName(const std::string& mangled) {
  const std::unique_ptr<char, void (*)(void*)> demangled(
      abi::__cxa_demangle(mangled.c_str(), nullptr, nullptr, nullptr), std::free);
  if (!demangled) return mangled;
  std::string name = demangled.get();
  for (const std::string_view noise :
       {"void ", "omegabound::", "kernels::", "(anonymous namespace)::", " "}) {
    for (size_t at = name.find(noise); at != std::string::npos; at = name.find(noise)) {
      name.erase(at, noise.size());
    }
  }
  return name.substr(0, name.find('('));
}

}  // namespace

LinkedGpu& LinkedGpu::Get() {
  // Never destroyed, since other static objects may free device memory as the program ends.
  static LinkedGpu& gpu = *new LinkedGpu;
  return gpu;
}

LinkedGpu::LinkedGpu()
    : fail_from_(NumberFromEnvironment("OMEGABOUND_PTX_FAIL_FROM")),
      fail_once_(NumberFromEnvironment("OMEGABOUND_PTX_FAIL_ONCE")) {
  if (const char* path = std::getenv("OMEGABOUND_PTX_LOG")) {
    log_.open(path);
    if (!log_) throw Fault(std::string("cannot write ") + path);
  }
}

CudaError LinkedGpu::BeginCall(std::string_view name) {
  ++calls_;
  Log("call " + std::to_string(calls_) + " " + std::string(name));
  if (fail_from_ != 0 && calls_ >= fail_from_) return last_error_ = CudaError::kLaunchFailure;
  if (calls_ == fail_once_) return last_error_ = CudaError::kMemoryAllocation;
  return CudaError::kSuccess;
}

CudaError LinkedGpu::TakeLastError() {
  // Nothing clears the error of a kernel that has failed.
  if (last_error_ == CudaError::kLaunchFailure) return last_error_;
  return std::exchange(last_error_, CudaError::kSuccess);
}

const Kernel& LinkedGpu::KernelOf(const void* function) {
  if (kernels_.empty()) {
    for (const KernelText& text : Parse(LinkedPtx())) {
      Kernel& kernel = kernels_[text.name] = Decode(text);
      kernel.name = ReadableName(text.name);
    }
  }
  const auto name = names_.find(function);
  if (name == names_.end()) throw Fault("a launch of a function that is no kernel");
  const auto kernel = kernels_.find(name->second);
  if (kernel == kernels_.end()) throw Fault("the PTX has no kernel " + name->second);
  return kernel->second;
}

void LinkedGpu::Launch(const void* function, Grid grid, const void* const* arguments) {
  const Kernel& kernel = KernelOf(function);
  LaunchCounts counts;
  try {
    counts = RunKernel(kernel, grid, arguments, memory_);
  } catch (const Fault& fault) {
    throw Fault(kernel.name + ": " + fault.what());
  }
  launches_.push_back({kernel.name, grid, counts});
  Log("launch " + kernel.name + " " + std::to_string(grid.blocks) + " " +
      std::to_string(grid.threads) + " " + std::to_string(counts.instructions) + " " +
      std::to_string(counts.serial_path));
}

void LinkedGpu::Log(const std::string& line) {
  if (!log_.is_open()) return;
  log_ << line << '\n' << std::flush;  // At once, since a fault ends the program abruptly.
  if (!log_) throw Fault("cannot write the log");
}

}  // namespace omegabound::ptx
