// Runs a few lines of PTX as a kernel, for tests.
#pragma once

#include <array>
#include <cstring>
#include <string>

#include "tests/ptx/fault.h"
#include "tests/ptx/scheduler.h"

namespace omegabound::ptx {

// The lines start with `%array` pointing to 16 words of 64 bits, `%own` to the word whose index is
// the thread's in its block, and that index in `%index`.
class SmallKernel {
 public:
  static constexpr int kOpeningInstructions = 4;

  LaunchCounts Run(const std::string& lines, Grid grid = {}) {
    const std::string text = R"(
        .version 8.0 .target sm_75 .address_size 64
        .visible .entry small(.param .u64 array) .maxntid 16, 1, 1 {
          .reg .pred %p<4>; .reg .b32 %index, %r<4>; .reg .b64 %array, %own, %result, %d<4>;
          ld.param.u64 %array, [array];
          mov.u32 %index, %tid.x;
          mul.wide.u32 %own, %index, 8;
          add.s64 %own, %own, %array;
        )" + lines + "\nret; }";
    const std::array<const void*, 1> arguments = {&array_};
    return RunKernel(Decode(Parse(text).at(0)), grid, arguments.data(), memory_);
  }

  // Why the interpreter stops, or nothing if it does not.
  std::string FaultOf(const std::string& lines, Grid grid = {}) {
    try {
      Run(lines, grid);
    } catch (const Fault& fault) {
      return fault.what();
    }
    return "";
  }

  Bits Word(size_t index) {
    Bits word = 0;
    std::memcpy(&word, memory_.ForHost(array_ + index * sizeof(word), sizeof(word)), sizeof(word));
    return word;
  }

  DeviceMemory& memory() { return memory_; }
  Address array() const { return array_; }

 private:
  DeviceMemory memory_;
  Address array_ = memory_.Allocate(16 * sizeof(Bits));
};

}  // namespace omegabound::ptx
