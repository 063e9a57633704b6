// Turns a kernel's statements into instructions that are ready to run.
#pragma once

#include <string>
#include <vector>

#include "tests/ptx/instruction.h"
#include "tests/ptx/parser.h"

namespace omegabound::ptx {

// The first registers of every thread: PTX's %tid.x, %ntid.x, %ctaid.x and %nctaid.x.
enum SpecialRegister : uint32_t { kThreadIndex, kThreadCount, kBlockIndex, kBlockCount };

// Where a variable lies in its window.
struct Placement {
  size_t offset;
  size_t bytes;
};

struct Kernel {
  std::string name;
  int most_threads = 0;  // In one block.
  bool has_barrier = false;
  std::vector<Placement> parameters;
  size_t parameter_bytes = 0;
  size_t local_bytes = 0;  // For each thread.
  // A thread's registers are the special ones, then the constants, and then the kernel's own.
  std::vector<Bits> special_and_constants;
  size_t register_count = 0;
  std::vector<Instruction> instructions;
};

// Throws a Fault at any statement that it does not know, whether or not a thread would reach it.
//
// A statement becomes one instruction, with two exceptions. One with a vector becomes one for each
// element that it loads, stores or unpacks. And a guard on anything but a branch becomes a branch
// around the rest.
Kernel Decode(const KernelText& text);

}  // namespace omegabound::ptx
