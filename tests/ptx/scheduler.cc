#include "tests/ptx/scheduler.h"

#include <algorithm>
#include <cstring>
#include <string>
#include <vector>

#include "tests/ptx/fault.h"

namespace omegabound::ptx {
namespace {

struct TurnEnd {
  const Instruction* stop;  // A barrier or an exit.
  uint64_t instructions;    // That one included.
};

TurnEnd RunTurn(const Instruction* at, Bits* registers, Thread& thread) {
  uint64_t instructions = 0;
  while (true) {
    thread.line = at->line;
    const Instruction* stop = at->handler(at, registers, thread);
    instructions += stop - at + 1;
    if (stop->flow == Flow::kBarrier || stop->flow == Flow::kExit) return {stop, instructions};
    const bool taken = stop->flow == Flow::kBranch || FromBits<bool>(registers[stop->sources[0]]) ==
                                                          (stop->flow == Flow::kBranchIf);
    at = stop + (taken ? stop->offset : 1);
  }
}

std::string Describe(const Instruction& stop) {
  return stop.flow == Flow::kExit ? "the exit" : "the barrier of line " + std::to_string(stop.line);
}

// Threads may leave by different exits, but must all wait at the same barrier.
void CheckSameStop(const Instruction& first, const Instruction& other) {
  if (&first == &other || (first.flow == Flow::kExit && other.flow == Flow::kExit)) return;
  throw Fault("divergent barrier: thread 0 reaches " + Describe(first) + " and this one " +
              Describe(other));
}

// Room for the registers of a block. It is kept between launches, since it can be tens of
// megabytes. As on a GPU, a register that a thread has not written holds whatever was there.
Bits* RoomForRegisters(size_t count) {
  thread_local std::vector<Bits> room;
  if (room.size() < count) room.resize(count);
  return room.data();
}

class Scheduler {
 public:
  Scheduler(const Kernel& kernel, Grid grid, const void* const* arguments, DeviceMemory& memory)
      : kernel_(kernel),
        grid_(grid),
        memory_(memory),
        slots_(kernel.has_barrier ? grid.threads : 1),
        registers_(RoomForRegisters(slots_ * kernel.register_count)),
        parameters_(kernel.parameter_bytes),
        locals_(slots_ * kernel.local_bytes) {
    for (size_t i = 0; i < kernel.parameters.size(); ++i) {
      const Placement& place = kernel.parameters[i];
      std::memcpy(&parameters_[place.offset], arguments[i], place.bytes);
    }
    for (size_t slot = 0; slot < slots_; ++slot) {
      Bits* registers = registers_ + slot * kernel.register_count;
      std::ranges::copy(kernel.special_and_constants, registers);
      registers[kThreadCount] = grid.threads;
      registers[kBlockCount] = grid.blocks;
    }
  }

  LaunchCounts Run() {
    memory_.clock().BeginLaunch();
    for (uint32_t block = 0; block < grid_.blocks; ++block) {
      memory_.clock().BeginBlock();
      uint64_t path = 0;
      const Instruction* start = kernel_.instructions.data();
      while (start != nullptr) start = RunStretch(block, start, path);
      counts_.serial_path = std::max(counts_.serial_path, path);
    }
    return counts_;
  }

 private:
  // Gives each thread a turn, and adds the longest to `path`. Returns where they all go on, or null
  // if they have ended.
  const Instruction* RunStretch(uint32_t block, const Instruction* start, uint64_t& path) {
    memory_.clock().BeginStretch();
    const Instruction* first_stop = nullptr;
    uint64_t longest = 0;
    for (uint32_t index = 0; index < grid_.threads; ++index) {
      memory_.clock().BeginTurn();
      const size_t slot = kernel_.has_barrier ? index : 0;
      Bits* registers = registers_ + slot * kernel_.register_count;
      Thread thread = {memory_, parameters_,
                       std::span(locals_).subspan(slot * kernel_.local_bytes, kernel_.local_bytes)};
      if (start == kernel_.instructions.data()) {
        registers[kThreadIndex] = index;
        registers[kBlockIndex] = block;
        std::ranges::fill(thread.locals, std::byte{0xff});  // Like new device memory.
      }
      try {
        const TurnEnd end = RunTurn(start, registers, thread);
        if (index == 0) first_stop = end.stop;
        CheckSameStop(*first_stop, *end.stop);
        counts_.instructions += end.instructions;
        longest = std::max(longest, end.instructions);
      } catch (const Fault& fault) {
        throw Fault(fault.what() + (", in thread " + std::to_string(index)) + " of block " +
                    std::to_string(block) + ", near PTX line " + std::to_string(thread.line));
      }
    }
    path += longest;
    return first_stop->flow == Flow::kExit ? nullptr : first_stop + 1;
  }

  const Kernel& kernel_;
  Grid grid_;
  DeviceMemory& memory_;
  // A slot is one thread's registers and locals. Without barriers each thread ends before the next
  // begins, so one slot serves them all.
  size_t slots_;
  Bits* registers_;
  std::vector<std::byte> parameters_;
  std::vector<std::byte> locals_;
  LaunchCounts counts_;
};

}  // namespace

LaunchCounts RunKernel(const Kernel& kernel, Grid grid, const void* const* arguments,
                       DeviceMemory& memory) {
  const auto most_threads = std::min<uint32_t>(kernel.most_threads, kMostThreadsInBlock);
  if (grid.blocks == 0 || grid.blocks > INT32_MAX || grid.threads == 0 ||
      grid.threads > most_threads) {
    throw Fault("cannot launch " + std::to_string(grid.blocks) + " blocks of " +
                std::to_string(grid.threads) + " threads");
  }
  return Scheduler(kernel, grid, arguments, memory).Run();
}

}  // namespace omegabound::ptx
