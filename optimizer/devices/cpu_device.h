// The CPU: host memory, and threads over ranges of items.
#pragma once

#include <memory>

#include "optimizer/devices/device.h"

namespace omegabound {

// The kernels as compiled for one lane type and one instruction set.
struct CpuKernels {
  const char* name;
  int batch_widths;
  void (*run)(const kernels::Kernel& kernel, int first, int end, double* scratch);
};

// Flattened, so that no function compiled for a wider instruction set is left for the linker to
// share with code that must run anywhere.
template <class Lane, class Kernel>
[[gnu::flatten, gnu::noinline]] void RunItemsOf(const Kernel& kernel, int first, int end,
                                                double* scratch) {
  for (int item = first; item < end; ++item) kernel.template Run<Lane>({item, 0, scratch});
}

template <class Lane>
void RunItems(const kernels::Kernel& kernel, int first, int end, double* scratch) {
  std::visit([=](const auto& chosen) { RunItemsOf<Lane>(chosen, first, end, scratch); }, kernel);
}

template <class Lane>
CpuKernels KernelsOver(const char* name) {
  constexpr int kWidths = kernels::BatchWidths<Lane>();
  return {name, kWidths, RunItems<Lane>};
}

CpuKernels ScalarKernels();
// In 128-bit registers, which every 64-bit processor has.
CpuKernels PortableKernels();
CpuKernels Avx2Kernels();
// The widest that this processor runs.
CpuKernels BestKernels();

// With 0 threads, takes DefaultThreads(), up to 8.
std::unique_ptr<Device> MakeCpuDevice(const CpuKernels& kernels, int threads);

}  // namespace omegabound
