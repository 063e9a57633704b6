#include "optimizer/devices/cuda_error.h"

#include "common/failure.h"

namespace omegabound {

void FailInCuda(const char* action, const char* name, const char* description) {
  Fail("CUDA cannot ", action, ": ", description, " (", name, ")");
}

}  // namespace omegabound
