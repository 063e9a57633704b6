// The kernels for the compiler's default instruction set.
#include "optimizer/devices/cpu_device.h"
#include "optimizer/kernels/vector_lanes.h"

namespace omegabound {

CpuKernels ScalarKernels() { return {"scalar", 1, RunItems<kernels::OneLane<1>>}; }

CpuKernels PortableKernels() {
  return {"128-bit vectors", 4, RunItems<kernels::VectorLanes<kernels::Double2>>};
}

}  // namespace omegabound
