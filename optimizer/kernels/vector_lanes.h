// The lane type of the CPU: as wide as the instruction set that this file is compiled for.
#pragma once

#include "optimizer/kernels/lanes.h"

namespace omegabound::kernels {

using Double2 = double __attribute__((vector_size(16)));
using Double4 = double __attribute__((vector_size(32)));

#if defined(__x86_64__) && defined(__GLIBC__)
// glibc's libmvec, under the names of the x86-64 vector ABI.
Double2 VectorExp(Double2 x) noexcept __asm__("_ZGVbN2v_exp");
Double2 VectorLog(Double2 x) noexcept __asm__("_ZGVbN2v_log");
#else
inline Double2 VectorExp(Double2 x) { return Double2{std::exp(x[0]), std::exp(x[1])}; }
inline Double2 VectorLog(Double2 x) { return Double2{std::log(x[0]), std::log(x[1])}; }
#endif

#ifdef __AVX2__
Double4 VectorExp(Double4 x) noexcept __asm__("_ZGVdN4v_exp");
Double4 VectorLog(Double4 x) noexcept __asm__("_ZGVdN4v_log");
#endif

// Two registers as one number. The kernels follow index tables, so they wait on loads more than on
// arithmetic, and the second register comes almost free.
template <class Half>
struct Wide {
  Wide() = default;
  Wide(Half first, Half second) : low(first), high(second) {}
  Wide(double x) : low(x - Half{}), high(low) {}  // NOLINT(google-explicit-constructor)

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

template <class Half>
struct VectorLanes {
  using Real = Wide<Half>;
  static constexpr int kHalf = sizeof(Half) / sizeof(double);
  static constexpr int kStride = 2 * kHalf;
  static constexpr int kThreads = 1;

  static Real Exp(const Real& x) { return {VectorExp(x.low), VectorExp(x.high)}; }
  static Real Log(const Real& x) { return {VectorLog(x.low), VectorLog(x.high)}; }
  static double Largest(const Real& x) {
    const Half half = Max(x.low, x.high);
    double largest = half[0];
    for (int i = 1; i < kHalf; ++i) largest = Max(largest, half[i]);
    return largest;
  }
  static Real Gather(const double* base, const int* index) {
    return {GatherHalf(base, index), GatherHalf(base, index + kHalf)};
  }
  static void StoreFloats(const Real& x, float* out) {
    for (int i = 0; i < kHalf; ++i) out[i] = static_cast<float>(x.low[i]);
    for (int i = 0; i < kHalf; ++i) out[kHalf + i] = static_cast<float>(x.high[i]);
  }

 private:
  static Half GatherHalf(const double* base, const int* index) {
    if constexpr (kHalf == 2) {
      return Half{base[index[0]], base[index[1]]};
    } else {
      return Half{base[index[0]], base[index[1]], base[index[2]], base[index[3]]};
    }
  }
};

}  // namespace omegabound::kernels
