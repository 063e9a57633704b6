// The kernels for AVX2 with FMA: the only file that is compiled for them.
#include "optimizer/devices/cpu_device.h"
#include "optimizer/kernels/vector_lanes.h"

namespace omegabound {

CpuKernels Avx2Kernels() { return {"AVX2", 8, RunItems<kernels::VectorLanes<kernels::Double4>>}; }

}  // namespace omegabound
