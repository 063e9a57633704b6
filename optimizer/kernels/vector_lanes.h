// The lane types of the CPU, in the registers of the instruction set that this is compiled for.
#pragma once

#include "optimizer/kernels/vector_math.h"

namespace omegabound::kernels {

using Double2 = double __attribute__((vector_size(16)));
using Double4 = double __attribute__((vector_size(32)));

// One register.
template <class Vector>
struct VectorLanes {
  using Real = Vector;
  using Narrower = OneLane<1>;
  using GangThreads = OneThread;
  static constexpr int kStride = sizeof(Vector) / sizeof(double);
  static constexpr int kThreads = 1;

  static Real Exp(Real x) { return VectorMath<Vector>::Exp(x); }
  static Real Log(Real x) { return VectorMath<Vector>::Log(x); }
  static double Largest(Real x) {
    double largest = x[0];
    for (int i = 1; i < kStride; ++i) largest = Max(largest, x[i]);
    return largest;
  }
  static Real Gather(const double* base, const int* index) {
    if constexpr (kStride == 2) {
      return Real{base[index[0]], base[index[1]]};
    } else {
      return Real{base[index[0]], base[index[1]], base[index[2]], base[index[3]]};
    }
  }
  static void StoreInverse(Real x, float* out) {
    typedef float Floats __attribute__((vector_size(sizeof(Vector) / 2)));
    const Floats inverse = 1 / __builtin_convertvector(x, Floats);
    __builtin_memcpy(out, &inverse, sizeof(inverse));
  }
};

template <class Half>
struct Wide {
  Wide() = default;
  Wide(const Half& first, const Half& second) : low(first), high(second) {}
  Wide(double x) : low(Splat<Half>(x)), high(low) {}  // NOLINT(google-explicit-constructor)

  friend Wide operator+(const Wide& a, const Wide& b) { return {a.low + b.low, a.high + b.high}; }
  friend Wide operator-(const Wide& a, const Wide& b) { return {a.low - b.low, a.high - b.high}; }
  friend Wide operator*(const Wide& a, const Wide& b) { return {a.low * b.low, a.high * b.high}; }
  friend Wide operator/(const Wide& a, const Wide& b) { return {a.low / b.low, a.high / b.high}; }
  friend Wide operator-(const Wide& a) { return {-a.low, -a.high}; }
  friend Wide Max(const Wide& a, const Wide& b) { return {Max(a.low, b.low), Max(a.high, b.high)}; }
  friend Wide Min(const Wide& a, const Wide& b) { return {Min(a.low, b.low), Min(a.high, b.high)}; }
  // Half by half: the compiler's own copy would go through narrower registers.
  Wide(const Wide& other) : low(other.low), high(other.high) {}
  Wide& operator=(const Wide& other) {
    low = other.low;
    high = other.high;
    return *this;
  }
  void operator+=(const Wide& other) { *this = *this + other; }
  void operator-=(const Wide& other) { *this = *this - other; }
  void operator*=(const Wide& other) { *this = *this * other; }

  Half low;
  Half high;
};

// Twice as many lanes. Much of a kernel's work is following index tables, which more lanes share.
template <class Half>
struct Doubled {
  using Real = Wide<typename Half::Real>;
  using Narrower = Half;
  using GangThreads = OneThread;
  static constexpr int kStride = 2 * Half::kStride;
  static constexpr int kThreads = 1;

  static Real Exp(const Real& x) { return {Half::Exp(x.low), Half::Exp(x.high)}; }
  static Real Log(const Real& x) { return {Half::Log(x.low), Half::Log(x.high)}; }
  static double Largest(const Real& x) { return Half::Largest(Max(x.low, x.high)); }
  static Real Gather(const double* base, const int* index) {
    return {Half::Gather(base, index), Half::Gather(base, index + Half::kStride)};
  }
  static void StoreInverse(const Real& x, float* out) {
    Half::StoreInverse(x.low, out);
    Half::StoreInverse(x.high, out + Half::kStride);
  }
};

}  // namespace omegabound::kernels
