#include "tests/ptx/memory.h"

#include <string>

#include "tests/ptx/fault.h"

namespace omegabound::ptx {

Address DeviceMemory::Allocate(size_t bytes) {
  if (bytes == 0) throw Fault("an allocation of no bytes");
  const Address address = StartOfWindow(kFirstAllocationWindow + allocations_.size());
  if (address == 0) throw Fault("the interpreter has run out of addresses");
  allocations_.push_back({std::vector<std::byte>(bytes, std::byte{0xff}), AccessHistory(bytes)});
  bytes_in_use_ += bytes;
  return address;
}

void DeviceMemory::Free(Address address) {
  Allocation& allocation = Containing(address, 1);
  if (OffsetOf(address) != 0) throw Fault("stray access: freeing the middle of an allocation");
  bytes_in_use_ -= allocation.data.size();
  allocation = {{}, AccessHistory(0)};
}

void DeviceMemory::ReportStray(Address address, size_t bytes) const {
  const uint64_t index = WindowOf(address) - kFirstAllocationWindow;
  // An address just before an allocation lies at the far end of the window below.
  const bool is_far = (OffsetOf(address) >> (kOffsetBits - 1)) != 0;
  if (index >= allocations_.size() || is_far) throw Fault("stray access: outside any allocation");
  const size_t size = allocations_[index].data.size();
  if (size == 0) throw Fault("stray access: in an allocation that was freed");
  throw Fault("stray access: " + std::to_string(bytes) + " bytes at offset " +
              std::to_string(OffsetOf(address)) + " of an allocation of " + std::to_string(size));
}

}  // namespace omegabound::ptx
