// libFuzzer's entry point. The build names the target.
#include "tests/fuzz/targets.h"

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  omegabound::fuzz::Run(omegabound::fuzz::OMEGABOUND_FUZZ_TARGET, std::string(data, data + size));
  return 0;
}
