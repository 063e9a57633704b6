// The device's memory, every access to which is checked.
//
// The upper bits of an address number a *window*, and the lower 40 are the offset in it. Each
// allocation has a window of its own, which is never used again. So an index that is too large
// cannot land in a neighbour, nor a stale pointer in a newer allocation. Two more windows show a
// thread the kernel's parameters and its own local arrays.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "tests/ptx/races.h"

namespace omegabound::ptx {

using Address = uint64_t;

inline constexpr int kOffsetBits = 40;
// Far above the host's addresses, so that neither side can use the other's pointers unnoticed.
inline constexpr uint64_t kParameterWindow = 1 << 20;
inline constexpr uint64_t kLocalWindow = kParameterWindow + 1;
inline constexpr uint64_t kFirstAllocationWindow = kParameterWindow + 2;

constexpr Address StartOfWindow(uint64_t window) { return window << kOffsetBits; }
constexpr uint64_t WindowOf(Address address) { return address >> kOffsetBits; }
constexpr size_t OffsetOf(Address address) { return address - StartOfWindow(WindowOf(address)); }

class DeviceMemory {
 public:
  // New memory has every bit set, so that a double that nobody has written is a NaN.
  Address Allocate(size_t bytes);
  void Free(Address address);
  size_t bytes_in_use() const { return bytes_in_use_; }

  // For copies, which run between launches and so cannot race.
  std::byte* ForHost(Address address, size_t bytes) {
    return Containing(address, bytes).data.data() + OffsetOf(address);
  }

  // For the thread whose turn it is. `bytes` is 1, 2, 4 or 8, and divides the address.
  const std::byte* ForRead(Address address, size_t bytes) {
    Allocation& allocation = Containing(address, bytes);
    allocation.history.Read(OffsetOf(address), bytes, clock_);
    return allocation.data.data() + OffsetOf(address);
  }

  std::byte* ForWrite(Address address, size_t bytes) {
    Allocation& allocation = Containing(address, bytes);
    allocation.history.Write(OffsetOf(address), bytes, clock_);
    return allocation.data.data() + OffsetOf(address);
  }

  TurnClock& clock() { return clock_; }

 private:
  struct Allocation {
    std::vector<std::byte> data;  // Empty once it is freed.
    AccessHistory history;
  };

  Allocation& Containing(Address address, size_t bytes) {
    const uint64_t index = WindowOf(address) - kFirstAllocationWindow;
    if (index >= allocations_.size() ||
        OffsetOf(address) + bytes > allocations_[index].data.size()) {
      ReportStray(address, bytes);
    }
    return allocations_[index];
  }

  [[noreturn]] void ReportStray(Address address, size_t bytes) const;

  std::vector<Allocation> allocations_;
  size_t bytes_in_use_ = 0;
  TurnClock clock_;
};

}  // namespace omegabound::ptx
