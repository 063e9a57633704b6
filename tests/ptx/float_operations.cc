// Operations on floats. All round to nearest (.rn); the other directions are refused.
#include <cmath>

#include "tests/ptx/operations.h"

namespace omegabound::ptx {
namespace {

// A NaN loses to a number, and -0 is less than +0.
template <class T>
T Minimum(T a, T b) {
  if (a == b) return std::signbit(a) ? a : b;
  return a < b || std::isnan(b) ? a : b;
}

template <class T>
T Maximum(T a, T b) {
  return -Minimum(-a, -b);
}

// The rough functions of a double read and write only its upper half, and take subnormals for 0.
double Rough(double a) {
  if (std::fpclassify(a) == FP_SUBNORMAL) return std::copysign(0.0, a);
  return FromBits<double>(ToBits(a) >> 32 << 32);
}

// Those that end in u are true if a source is a NaN, and the others false.
template <class T>
void DefineFloatComparisons(OperationTable& table, std::string_view type) {
  table.Define("setp.eq", type, [](T a, T b) { return a == b; });
  table.Define("setp.ne", type, [](T a, T b) { return std::islessgreater(a, b); });
  table.Define("setp.lt", type, [](T a, T b) { return a < b; });
  table.Define("setp.le", type, [](T a, T b) { return a <= b; });
  table.Define("setp.gt", type, [](T a, T b) { return a > b; });
  table.Define("setp.ge", type, [](T a, T b) { return a >= b; });
  table.Define("setp.equ", type, [](T a, T b) { return !std::islessgreater(a, b); });
  table.Define("setp.neu", type, [](T a, T b) { return a != b; });
  table.Define("setp.ltu", type, [](T a, T b) { return !std::isgreaterequal(a, b); });
  table.Define("setp.leu", type, [](T a, T b) { return !std::isgreater(a, b); });
  table.Define("setp.gtu", type, [](T a, T b) { return !std::islessequal(a, b); });
  table.Define("setp.geu", type, [](T a, T b) { return !std::isless(a, b); });
  table.Define("setp.num", type, [](T a, T b) { return !std::isunordered(a, b); });
  table.Define("setp.nan", type, [](T a, T b) { return std::isunordered(a, b); });
}

template <class T>
void DefineFloatArithmetic(OperationTable& table, std::string_view type) {
  table.Define("mov", type, [](T a) { return a; });
  table.Define("selp", type, [](T a, T b, bool first) { return first ? a : b; });
  table.Define("add.rn", type, [](T a, T b) { return a + b; });
  table.Define("sub.rn", type, [](T a, T b) { return a - b; });
  table.Define("mul.rn", type, [](T a, T b) { return a * b; });
  table.Define("div.rn", type, [](T a, T b) { return a / b; });
  table.Define("fma.rn", type, [](T a, T b, T c) { return std::fma(a, b, c); });
  table.Define("rcp.rn", type, [](T a) { return 1 / a; });
  table.Define("sqrt.rn", type, [](T a) { return std::sqrt(a); });
  table.Define("neg", type, [](T a) { return -a; });
  table.Define("abs", type, [](T a) { return std::abs(a); });
  table.Define("copysign", type, [](T sign, T size) { return std::copysign(size, sign); });
  table.Define("min", type, [](T a, T b) { return Minimum(a, b); });
  table.Define("max", type, [](T a, T b) { return Maximum(a, b); });
  table.Alias("mad.rn", type, "fma.rn");
  // Without .rn, the assembler may fuse a product with a sum. So a GPU's last bits may differ.
  table.Alias("add", type, "add.rn");
  table.Alias("sub", type, "sub.rn");
  table.Alias("mul", type, "mul.rn");
}

}  // namespace

void DefineFloatOperations(OperationTable& table) {
  DefineFloatArithmetic<float>(table, "f32");
  DefineFloatArithmetic<double>(table, "f64");
  DefineFloatComparisons<float>(table, "f32");
  DefineFloatComparisons<double>(table, "f64");
  table.Define("rcp.approx.ftz", "f64", [](double a) { return Rough(1 / Rough(a)); });
  table.Define("rsqrt.approx.ftz", "f64", [](double a) { return Rough(1 / std::sqrt(Rough(a))); });
}

}  // namespace omegabound::ptx
