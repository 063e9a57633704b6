// Takes the place of cuda_device.cu in a build without nvcc.
#include "common/failure.h"
#include "optimizer/devices/cuda_device.h"

namespace omegabound {

std::unique_ptr<Device> MakeCudaDevice(size_t /*scratch_limit*/) {
  Fail("this build has no CUDA back end, since nvcc was not found or OMEGABOUND_CUDA was off");
}

}  // namespace omegabound
