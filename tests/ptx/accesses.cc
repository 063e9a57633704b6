#include "tests/ptx/accesses.h"

#include <cstring>

#include "tests/ptx/fault.h"
#include "tests/ptx/parser.h"

namespace omegabound::ptx {
namespace {

[[noreturn]] void Refuse(const char* why) { throw Fault(why); }

Address AlignedAddress(const Instruction* at, const Bits* registers, Thread& thread) {
  thread.line = at->line;
  const Address address = registers[at->sources[0]] + at->offset;
  if ((address & (at->alignment - 1)) != 0) Refuse("stray access: misaligned");
  return address;
}

template <Space kSpace>
Space SpaceOf(Address address) {
  if (kSpace != Space::kGeneric) return kSpace;
  if (WindowOf(address) == kLocalWindow) return Space::kLocal;
  return WindowOf(address) == kParameterWindow ? Space::kParameter : Space::kGlobal;
}

std::byte* InLocals(Thread& thread, Address address, size_t bytes) {
  if (WindowOf(address) != kLocalWindow || OffsetOf(address) + bytes > thread.locals.size()) {
    Refuse("stray access: outside the thread's local memory");
  }
  return &thread.locals[OffsetOf(address)];
}

const std::byte* InParameters(Thread& thread, Address address, size_t bytes) {
  if (WindowOf(address) != kParameterWindow ||
      OffsetOf(address) + bytes > thread.parameters.size()) {
    Refuse("stray access: outside the parameters");
  }
  return &thread.parameters[OffsetOf(address)];
}

// Flattened, so that each check is compiled for the one size that it is used with here.
template <Space kSpace, class T>
[[gnu::flatten]] const Instruction* Load(const Instruction* at, Bits* registers, Thread& thread) {
  const Address address = AlignedAddress(at, registers, thread);
  const Space space = SpaceOf<kSpace>(address);
  const std::byte* from = nullptr;
  if (space == Space::kGlobal) {
    from = thread.memory.ForRead(address, sizeof(T));
  } else if (space == Space::kLocal) {
    from = InLocals(thread, address, sizeof(T));
  } else {
    from = InParameters(thread, address, sizeof(T));
  }
  T value = 0;
  std::memcpy(&value, from, sizeof(T));
  registers[at->result] = ToBits(value);
  return RunNext(at, registers, thread);
}

template <Space kSpace, class T>
[[gnu::flatten]] const Instruction* Store(const Instruction* at, Bits* registers, Thread& thread) {
  const Address address = AlignedAddress(at, registers, thread);
  const Space space = SpaceOf<kSpace>(address);
  if (space == Space::kParameter) Refuse("stray access: a write to the parameters");
  std::byte* to = space == Space::kGlobal ? thread.memory.ForWrite(address, sizeof(T))
                                          : InLocals(thread, address, sizeof(T));
  const T value = FromBits<T>(registers[at->sources[1]]);
  std::memcpy(to, &value, sizeof(T));
  return RunNext(at, registers, thread);
}

struct AccessHandlers {
  Handler load;
  Handler store;
};

template <class T>
AccessHandlers HandlersIn(Space space) {
  if (space == Space::kGlobal) return {Load<Space::kGlobal, T>, Store<Space::kGlobal, T>};
  if (space == Space::kLocal) return {Load<Space::kLocal, T>, Store<Space::kLocal, T>};
  if (space == Space::kGeneric) return {Load<Space::kGeneric, T>, Store<Space::kGeneric, T>};
  return {Load<Space::kParameter, T>, Store<Space::kParameter, T>};
}

// A float moves as the unsigned integer of its size.
AccessHandlers HandlersFor(Space space, std::string_view type) {
  const bool is_signed = type.starts_with('s');
  switch (BytesOfType(type)) {
    case 1:
      return is_signed ? HandlersIn<int8_t>(space) : HandlersIn<uint8_t>(space);
    case 2:
      return is_signed ? HandlersIn<int16_t>(space) : HandlersIn<uint16_t>(space);
    case 4:
      return is_signed ? HandlersIn<int32_t>(space) : HandlersIn<uint32_t>(space);
    default:
      return HandlersIn<uint64_t>(space);
  }
}

}  // namespace

Handler LoadHandler(Space space, std::string_view type) { return HandlersFor(space, type).load; }
Handler StoreHandler(Space space, std::string_view type) { return HandlersFor(space, type).store; }

}  // namespace omegabound::ptx
