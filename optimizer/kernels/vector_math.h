// exp and log on a register of doubles, to within 4 units in the last place.
//
// The kernels' arguments need none of a library's special cases. Without them both are short
// enough to inline, where a call would also spill every vector register.
#pragma once

#include <bit>
#include <cstdint>
#include <numbers>

#include "optimizer/kernels/lanes.h"

namespace omegabound::kernels {

template <class Vector>
struct VectorMath {
  // For |x| <= 708. With x = k log 2 + r, this is 2^k times the Taylor series at r.
  static Vector Exp(Vector x) {
    const Vector shifted = x * std::numbers::log2e + (kShift + kExponentBias);
    const Vector k = shifted - (kShift + kExponentBias);
    const Vector r = (x - k * kLog2High) - k * kLog2Low;
    const Vector square = r * r;
    Vector even = Splat<Vector>(InverseFactorial(12));
    Vector odd = Splat<Vector>(InverseFactorial(11));
#pragma GCC unroll 4
    for (int n = 10; n > 2; n -= 2) {
      even = even * square + InverseFactorial(n);
      odd = odd * square + InverseFactorial(n - 1);
    }
    const Vector rest = 0.5 + r * (odd + r * even);
    return (1 + (r + square * rest)) *
           std::bit_cast<Vector>(std::bit_cast<Bits>(shifted) << kFractionBits);
  }

  // For a positive, normal x; infinity and NaN give NaN. With x = 2^k m and m near 1, log m is
  // 2 artanh(s) at s = (m - 1) / (m + 1).
  static Vector Log(Vector x) {
    const Bits biased_k =
        (std::bit_cast<Bits>(x) + (BitsOf(1) - BitsOf(std::numbers::sqrt2 / 2))) >> kFractionBits;
    const Vector k = std::bit_cast<Vector>(biased_k | BitsOf(kShift)) - (kShift + kExponentBias);
    const Vector m =
        std::bit_cast<Vector>(std::bit_cast<Bits>(x) - (biased_k << kFractionBits) + BitsOf(1));
    const Vector f = m + (x * 0 - 1);  // The product hands on what is not finite.
    const Vector s = f / (f + 2);
    const Vector square = s * s;
    const Vector fourth = square * square;
    Vector high = Splat<Vector>(2.0 / 19);
    Vector low = Splat<Vector>(2.0 / 17);
#pragma GCC unroll 3
    for (int n = 15; n > 3; n -= 4) {
      high = high * fourth + 2.0 / n;
      low = low * fourth + 2.0 / (n - 2);
    }
    const Vector rest = 2.0 / 3 + square * (low + square * high);
    // 2 s = f - s f, which keeps the error of the division out of the leading term.
    return k * kLog2 + (f + s * (square * rest - f));
  }

 private:
  typedef uint64_t Bits __attribute__((vector_size(sizeof(Vector))));

  static constexpr int kFractionBits = 52;
  static constexpr double kExponentBias = 1023;
  // Adding this rounds to a whole number, and leaves it in the lowest bits.
  static constexpr double kShift = 0x1p52;
  // The first is short enough for its multiples to be exact.
  static constexpr double kLog2High = 0x1.62e42feep-1;
  static constexpr double kLog2Low = 0x1.a39ef35793c76p-33;

  static constexpr uint64_t BitsOf(double x) { return std::bit_cast<uint64_t>(x); }
  static constexpr double InverseFactorial(int n) {
    double factorial = 1;
    for (int i = 2; i <= n; ++i) factorial *= i;
    return 1 / factorial;
  }
};

}  // namespace omegabound::kernels
