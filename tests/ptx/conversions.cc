// The operations cvt.ROUNDING.TO.FROM, between types of numbers.
#include <cmath>
#include <limits>

#include "tests/ptx/operations.h"

namespace omegabound::ptx {
namespace {

// Calls `visit` with a value of each integer type, and the type's name.
template <class Visit>
void ForEachIntegerType(const Visit& visit) {
  visit(int8_t{}, "s8");
  visit(int16_t{}, "s16");
  visit(int32_t{}, "s32");
  visit(int64_t{}, "s64");
  visit(uint8_t{}, "u8");
  visit(uint16_t{}, "u16");
  visit(uint32_t{}, "u32");
  visit(uint64_t{}, "u64");
}

std::string Types(std::string_view to, std::string_view from) {
  return std::string(to).append(".").append(from);
}

// A whole number as a To. What an integer cannot hold becomes the nearest value that it can.
template <class To, class From>
To Clamped(From whole) {
  if constexpr (std::is_integral_v<To>) {
    using Limits = std::numeric_limits<To>;
    // PTX makes a NaN 0 if neither type has 64 bits, and else sets the top bit alone.
    const bool is_narrow = sizeof(From) < 8 && sizeof(To) < 8;
    if (std::isnan(whole)) return static_cast<To>(is_narrow ? 0 : Bits{1} << (8 * sizeof(To) - 1));
    if (whole <= static_cast<From>(Limits::min())) return Limits::min();
    if (whole >= static_cast<From>(Limits::max())) return Limits::max();
  }
  return static_cast<To>(whole);
}

// To a whole number: the nearest, towards zero, towards minus infinity, and towards plus infinity.
template <class To, class From>
void DefineRoundings(OperationTable& table, std::string_view types) {
  table.Define("cvt.rni", types, [](From a) { return Clamped<To>(std::nearbyint(a)); });
  table.Define("cvt.rzi", types, [](From a) { return Clamped<To>(std::trunc(a)); });
  table.Define("cvt.rmi", types, [](From a) { return Clamped<To>(std::floor(a)); });
  table.Define("cvt.rpi", types, [](From a) { return Clamped<To>(std::ceil(a)); });
}

template <class To, class From>
void DefineCast(OperationTable& table, std::string_view name, std::string_view types) {
  table.Define(name, types, [](From a) { return static_cast<To>(a); });
}

template <class Integer>
void DefineConversionsOf(OperationTable& table, std::string_view type) {
  ForEachIntegerType([&](auto other, std::string_view other_type) {
    DefineCast<Integer, decltype(other)>(table, "cvt", Types(type, other_type));
  });
  DefineCast<float, Integer>(table, "cvt.rn", Types("f32", type));
  DefineCast<double, Integer>(table, "cvt.rn", Types("f64", type));
  DefineRoundings<Integer, float>(table, Types(type, "f32"));
  DefineRoundings<Integer, double>(table, Types(type, "f64"));
}

}  // namespace

void DefineConversions(OperationTable& table) {
  ForEachIntegerType([&](auto integer, std::string_view type) {
    DefineConversionsOf<decltype(integer)>(table, type);
  });
  DefineCast<double, float>(table, "cvt", "f64.f32");
  DefineCast<float, double>(table, "cvt.rn", "f32.f64");
  DefineRoundings<float, float>(table, "f32.f32");
  DefineRoundings<double, double>(table, "f64.f64");
}

}  // namespace omegabound::ptx
