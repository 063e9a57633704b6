// Runs a launch: its blocks one after another, and in a block each thread up to the next barrier.
#pragma once

#include <cstdint>

#include "tests/ptx/decoder.h"
#include "tests/ptx/memory.h"

namespace omegabound::ptx {

struct Grid {
  uint32_t blocks = 1;
  uint32_t threads = 1;  // In each block.
};

struct LaunchCounts {
  uint64_t instructions = 0;  // Of all threads.
  // In the slowest block, the most instructions that a thread runs between two barriers, summed.
  // A GPU with a core for every thread would still have to run these one after another.
  uint64_t serial_path = 0;
};

// `arguments` points to the value of each parameter. Throws a Fault at a data race, a stray access,
// a barrier that only some threads of a block reach, or a grid that a GPU would refuse.
LaunchCounts RunKernel(const Kernel& kernel, Grid grid, const void* const* arguments,
                       DeviceMemory& memory);

}  // namespace omegabound::ptx
