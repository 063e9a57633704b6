// Operations on integers, on bits, and on predicates, which are PTX's booleans.
#include <algorithm>
#include <bit>
#include <limits>

#include "tests/ptx/fault.h"
#include "tests/ptx/operations.h"

namespace omegabound::ptx {
namespace {

__extension__ using Int128 = __int128;
__extension__ using Uint128 = unsigned __int128;

template <class T>
constexpr uint32_t kWidth = 8 * sizeof(T);

Bits LowBits(uint32_t count) { return count >= 64 ? ~Bits{0} : (Bits{1} << count) - 1; }

// A GPU would go on with an unspecified result.
template <class T>
void CheckDivision(T a, T b) {
  if (b == 0) throw Fault("an integer division by zero");
  if (std::is_signed_v<T> && a == std::numeric_limits<T>::min() && b == static_cast<T>(-1)) {
    throw Fault("an integer division overflows");
  }
}

// Unlike in C++, a shift may be by the whole width or more.
template <class T>
T ShiftRight(T a, uint32_t count) {
  if (count < kWidth<T>) return static_cast<T>(a >> count);
  return std::is_signed_v<T> ? static_cast<T>(a >> (kWidth<T> - 1)) : T{0};
}

// `length` bits from `position` on. A signed field is extended by its top bit.
template <class T>
T ExtractField(T a, uint8_t position, uint8_t length) {
  if (length == 0) return 0;
  const Bits shifted = ToBits(ShiftRight(a, position));
  const bool negative = std::is_signed_v<T> && ShiftRight(shifted, length - 1) % 2 == 1;
  return static_cast<T>(negative ? shifted | ~LowBits(length) : shifted & LowBits(length));
}

template <class T>
T InsertField(T field, T into, uint8_t position, uint8_t length) {
  if (position >= kWidth<T>) return into;
  const Bits mask = LowBits(length) << position;
  return static_cast<T>((into & ~mask) | ((Bits{field} << position) & mask));
}

// Each digit of the selector picks one of the eight bytes, and its top bit asks for that byte's
// sign in place of the byte.
uint32_t PermuteBytes(uint32_t low, uint32_t high, uint32_t selector) {
  const uint64_t bytes = uint64_t{high} << 32 | low;
  uint32_t result = 0;
  for (int i = 0; i < 4; ++i) {
    const uint32_t digit = (selector >> (4 * i)) % 16;
    uint32_t byte = static_cast<uint8_t>(bytes >> (8 * (digit % 8)));
    if (digit >= 8) byte = byte >= 128 ? 255 : 0;
    result |= byte << (8 * i);
  }
  return result;
}

template <class T>
void DefineMovesAndEquality(OperationTable& table, std::string_view type) {
  table.Define("mov", type, [](T a) { return a; });
  table.Define("selp", type, [](T a, T b, bool first) { return first ? a : b; });
  table.Define("setp.eq", type, [](T a, T b) { return a == b; });
  table.Define("setp.ne", type, [](T a, T b) { return a != b; });
  table.Define("shr", type, [](T a, uint32_t count) { return ShiftRight(a, count); });
}

// Wide holds a whole product. What may wrap around is computed in Bits, where C++ allows that.
template <class T, class Wide>
void DefineArithmetic(OperationTable& table, std::string_view type) {
  DefineMovesAndEquality<T>(table, type);
  table.Define("add", type, [](Bits a, Bits b) { return static_cast<T>(a + b); });
  table.Define("sub", type, [](Bits a, Bits b) { return static_cast<T>(a - b); });
  table.Define("mul.lo", type, [](Bits a, Bits b) { return static_cast<T>(a * b); });
  table.Define("mad.lo", type, [](Bits a, Bits b, Bits c) { return static_cast<T>(a * b + c); });
  table.Define("mul.hi", type, [](T a, T b) { return static_cast<T>((Wide{a} * b) >> kWidth<T>); });
  table.Define("div", type, [](T a, T b) {
    CheckDivision(a, b);
    return static_cast<T>(a / b);
  });
  table.Define("rem", type, [](T a, T b) {
    CheckDivision(a, b);
    return static_cast<T>(a % b);
  });
  table.Define("min", type, [](T a, T b) { return std::min(a, b); });
  table.Define("max", type, [](T a, T b) { return std::max(a, b); });
  table.Define("setp.lt", type, [](T a, T b) { return a < b; });
  table.Define("setp.le", type, [](T a, T b) { return a <= b; });
  table.Define("setp.gt", type, [](T a, T b) { return a > b; });
  table.Define("setp.ge", type, [](T a, T b) { return a >= b; });
  if constexpr (sizeof(T) < 8) {
    table.Define("mul.wide", type, [](T a, T b) { return Wide{a} * b; });
    table.Define("mad.wide", type, [](T a, T b, Bits c) { return ToBits(Wide{a} * b) + c; });
  }
  if constexpr (sizeof(T) > 2) {
    table.Define("bfe", type, [](T a, uint8_t position, uint8_t length) {
      return ExtractField(a, position, length);
    });
  }
  if constexpr (std::is_signed_v<T>) {
    table.Define("neg", type, [](Bits a) { return static_cast<T>(-a); });
    table.Define("abs", type, [](T a) { return a < 0 ? static_cast<T>(-ToBits(a)) : a; });
  } else {  // "Lower", "lower or same", "higher", and "higher or same".
    table.Alias("setp.lo", type, "setp.lt");
    table.Alias("setp.ls", type, "setp.le");
    table.Alias("setp.hi", type, "setp.gt");
    table.Alias("setp.hs", type, "setp.ge");
  }
}

template <class T>
void DefineBitwise(OperationTable& table, std::string_view type) {
  DefineMovesAndEquality<T>(table, type);
  table.Define("and", type, [](T a, T b) { return static_cast<T>(a & b); });
  table.Define("or", type, [](T a, T b) { return static_cast<T>(a | b); });
  table.Define("xor", type, [](T a, T b) { return static_cast<T>(a ^ b); });
  table.Define("not", type, [](T a) { return static_cast<T>(~a); });
  table.Define("shl", type,
               [](Bits a, uint32_t count) { return static_cast<T>(count < 64 ? a << count : 0); });
  if constexpr (sizeof(T) > 2) {
    table.Define("popc", type, [](T a) { return std::popcount(a); });
    table.Define("clz", type, [](T a) { return std::countl_zero(a); });
    table.Define("bfi", type, [](T field, T into, uint8_t position, uint8_t length) {
      return InsertField(field, into, position, length);
    });
  }
}

// PTX writes these as a `mov` to or from a vector. The names are the decoder's, and begin with a
// space so that no text can hold them.
template <class Half>
void DefinePacking(OperationTable& table, std::string_view type) {
  table.Define(" pack", type, [](Half low, Half high) { return Bits{high} << kWidth<Half> | low; });
  table.Define(" low", type, [](Half a) { return a; });
  table.Define(" high", type, [](Bits a) { return static_cast<Half>(a >> kWidth<Half>); });
}

void DefineLogic(OperationTable& table) {
  table.Define("mov", "pred", [](bool a) { return a; });
  table.Define("not", "pred", [](bool a) { return !a; });
  table.Define("and", "pred", [](bool a, bool b) { return a && b; });
  table.Define("or", "pred", [](bool a, bool b) { return a || b; });
  table.Define("xor", "pred", [](bool a, bool b) { return a != b; });
}

}  // namespace

void DefineIntegerOperations(OperationTable& table) {
  DefineArithmetic<int16_t, int32_t>(table, "s16");
  DefineArithmetic<int32_t, int64_t>(table, "s32");
  DefineArithmetic<int64_t, Int128>(table, "s64");
  DefineArithmetic<uint16_t, uint32_t>(table, "u16");
  DefineArithmetic<uint32_t, uint64_t>(table, "u32");
  DefineArithmetic<uint64_t, Uint128>(table, "u64");
  DefineBitwise<uint16_t>(table, "b16");
  DefineBitwise<uint32_t>(table, "b32");
  DefineBitwise<uint64_t>(table, "b64");
  DefinePacking<uint16_t>(table, "b32");
  DefinePacking<uint32_t>(table, "b64");
  DefineLogic(table);
  table.Define("prmt", "b32", [](uint32_t low, uint32_t high, uint32_t selector) {
    return PermuteBytes(low, high, selector);
  });
  // These convert between the addresses of one space and generic ones, which here are the same.
  for (const char* name : {"cvta.global", "cvta.to.global", "cvta.local", "cvta.to.local",
                           "cvta.param", "cvta.to.param"}) {
    table.Alias(name, "u64", "mov");
  }
}

}  // namespace omegabound::ptx
