// The kernels for AVX2 with FMA: the only file that is compiled for them.
#include "optimizer/devices/cpu_device.h"
#include "optimizer/kernels/vector_lanes.h"

namespace omegabound {

CpuKernels Avx2Kernels() {
  using kernels::Doubled;
  return KernelsOver<Doubled<Doubled<kernels::VectorLanes<kernels::Double4>>>>("AVX2");
}

}  // namespace omegabound
