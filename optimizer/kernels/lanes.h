// The lane types that every kernel is written over.
//
// Blocks are stored in batches: entry i of all the blocks of a batch stands side by side. A lane
// type says how wide a batch is (kStride), how many threads share one (kThreads), and what one of
// them computes with (Real). A CPU thread takes a whole batch as a vector; a GPU thread, one block.
// A batch with fewer blocks runs in the type's Narrower, and so on down to a single block.
#pragma once

#include <bit>
#include <cmath>
#include <cstddef>

#ifdef __CUDACC__
#define OMEGABOUND_KERNEL __host__ __device__ inline
#else
#define OMEGABOUND_KERNEL inline
#endif

namespace omegabound::kernels {

inline constexpr double kLog2 = 0.693147180559945309417;
// Keeps logarithms and quotients finite where a product of probabilities underflows.
inline constexpr double kTiny = 1e-290;

// As a lane type's GangThreads: no other thread works on the same block. See gang.h.
struct OneThread {
  static constexpr bool kIsOneThread = true;

  static OMEGABOUND_KERNEL int Count() { return 1; }

  template <class Work>
  static OMEGABOUND_KERNEL void Run(const Work& work) {
    work(0);
  }
};

template <int Stride, class Threads = OneThread>
struct OneLane {
  using Real = double;
  using Narrower = OneLane<1, Threads>;
  using GangThreads = Threads;
  static constexpr int kStride = Stride;
  static constexpr int kThreads = Stride;

  static OMEGABOUND_KERNEL Real Exp(Real x) { return exp(x); }
  static OMEGABOUND_KERNEL Real Log(Real x) { return log(x); }
  static OMEGABOUND_KERNEL double Largest(Real x) { return x; }
  static OMEGABOUND_KERNEL Real Gather(const double* base, const int* index) {
    return base[*index];
  }
  static OMEGABOUND_KERNEL void StoreInverse(Real x, float* out) {
    *out = 1 / static_cast<float>(x);
  }
};

// The widths of the batches that a lane type runs: each bit that is set is one.
template <class Lane>
constexpr int BatchWidths() {
  if constexpr (Lane::kStride > 1) return Lane::kStride | BatchWidths<typename Lane::Narrower>();
  return 1;
}

constexpr int WidestBatch(int widths) { return static_cast<int>(std::bit_floor<unsigned>(widths)); }

// Entry after entry of the blocks that one thread works on.
template <class Lane>
struct Column {
  OMEGABOUND_KERNEL typename Lane::Real& operator[](int i) const {
    return *reinterpret_cast<typename Lane::Real*>(data + ptrdiff_t{i} * Lane::kStride);
  }
  OMEGABOUND_KERNEL Column operator+(int i) const { return {data + ptrdiff_t{i} * Lane::kStride}; }
  OMEGABOUND_KERNEL void Clear(int count) const {
    for (int i = 0; i < count; ++i) (*this)[i] = typename Lane::Real{};
  }

  double* data;
};

// One call of a kernel.
struct Task {
  int item;         // A batch, a node or a chunk of a vector.
  int lane;         // Which of the item's threads this is.
  double* scratch;  // The item's own, shared out by lane like a batch.
};

template <class Real>
OMEGABOUND_KERNEL Real Max(Real a, Real b) {
  return a > b ? a : b;
}

template <class Real>
OMEGABOUND_KERNEL Real Min(Real a, Real b) {
  return a < b ? a : b;
}

template <class Real>
OMEGABOUND_KERNEL Real Abs(Real x) {
  return Max(x, -x);
}

template <class Real>
OMEGABOUND_KERNEL Real Splat(double x) {
  return x - Real{};
}

}  // namespace omegabound::kernels
