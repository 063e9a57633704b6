// The decoded form of PTX, in which running an instruction needs no look-up by name.
#pragma once

#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <span>
#include <type_traits>

#include "tests/ptx/memory.h"

namespace omegabound::ptx {

// What a register holds, whatever its type. A narrower value is in the low bits.
using Bits = uint64_t;

template <class T>
T FromBits(Bits bits) {
  if constexpr (std::is_same_v<T, double>) {
    return std::bit_cast<double>(bits);
  } else if constexpr (std::is_same_v<T, float>) {
    return std::bit_cast<float>(static_cast<uint32_t>(bits));
  } else {
    return static_cast<T>(bits);
  }
}

// Extends the sign, as PTX does when a register is wider than the value that it is given.
template <class T>
Bits ToBits(T value) {
  if constexpr (std::is_same_v<T, double>) {
    return std::bit_cast<Bits>(value);
  } else if constexpr (std::is_same_v<T, float>) {
    return std::bit_cast<uint32_t>(value);
  } else {
    return static_cast<Bits>(value);
  }
}

// What a running thread sees besides its registers.
struct Thread {
  DeviceMemory& memory;
  std::span<std::byte> parameters;
  std::span<std::byte> locals;
  int line = 0;  // Of its latest access to memory or branch, for messages.
};

struct Instruction;

// Carries out an instruction and then, by calling the next one's handler, all that follow it up to
// a branch, a barrier or an exit, which it returns. An optimizing compiler turns those calls into
// jumps, and the processor predicts many jumps better than the single one of a loop.
using Handler = const Instruction* (*)(const Instruction* at, Bits* registers, Thread& thread);

// Where a thread goes after an instruction.
enum class Flow : uint8_t { kNext, kBranch, kBranchIf, kBranchUnless, kBarrier, kExit };

// Operands are indices into the thread's registers, where the kernel's constants are kept too.
struct Instruction {
  Handler handler = nullptr;
  uint32_t result = 0;
  std::array<uint32_t, 4> sources{};
  int32_t offset = 0;  // In bytes from an address, or in instructions from a branch to its target.
  int32_t line = 0;
  uint8_t alignment = 1;  // Which an address must have.
  Flow flow = Flow::kNext;
};

inline const Instruction* RunNext(const Instruction* at, Bits* registers, Thread& thread) {
  return at[1].handler(at + 1, registers, thread);
}

}  // namespace omegabound::ptx
