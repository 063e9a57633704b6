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

template <class Vector>
struct VectorLanes {
  using Real = Vector;
  static constexpr int kStride = sizeof(Vector) / sizeof(double);
  static constexpr int kThreads = 1;

  static Real Exp(Real x) { return VectorExp(x); }
  static Real Log(Real x) { return VectorLog(x); }
  static double Largest(Real x) {
    double largest = x[0];
    for (int i = 1; i < kStride; ++i) largest = x[i] > largest ? x[i] : largest;
    return largest;
  }
  static Real Gather(const double* base, const int* index) {
    if constexpr (kStride == 2) {
      return Real{base[index[0]], base[index[1]]};
    } else {
      return Real{base[index[0]], base[index[1]], base[index[2]], base[index[3]]};
    }
  }
  static void StoreFloats(Real x, float* out) {
    for (int i = 0; i < kStride; ++i) out[i] = static_cast<float>(x[i]);
  }
};

}  // namespace omegabound::kernels
