// The kernels for the compiler's default instruction set.
#include "optimizer/devices/cpu_device.h"
#include "optimizer/kernels/vector_lanes.h"

namespace omegabound {

CpuKernels ScalarKernels() { return KernelsOver<kernels::OneLane<1>>("scalar"); }

CpuKernels PortableKernels() {
  return KernelsOver<kernels::Doubled<kernels::VectorLanes<kernels::Double2>>>("128-bit vectors");
}

}  // namespace omegabound
