// The threads that share one block. There is one, but for the root on a GPU.
//
// All of them run the kernel's code, and so may write only within the calls below, each of which
// stands between two barriers. `Threads` gives kCount, and Run(work), which calls work(rank).
#pragma once

#include "optimizer/kernels/lanes.h"
#include "optimizer/kernels/tables.h"

namespace omegabound::kernels {

inline constexpr int kLargestGang = 64;
inline constexpr int kGangScratch = kLargestGang * kValueCount;

template <class Lane, class Threads = typename Lane::Sharers>
struct Gang {
  using Real = typename Lane::Real;
  static constexpr int kSize = Threads::kCount;
  static_assert(kSize <= kLargestGang);

  template <class Work>
  OMEGABOUND_KERNEL void Together(const Work& work) const {
    Threads::Run(work);
  }

  template <class Work>
  OMEGABOUND_KERNEL void ForEach(int count, const Work& work) const {
    Together([&](int rank) {
      for (int i = rank; i < count; i += kSize) work(i);
    });
  }

  template <class Work>
  OMEGABOUND_KERNEL void Once(const Work& work) const {
    ForEach(1, [&](int /*only*/) { work(); });
  }

  OMEGABOUND_KERNEL void Clear(Column<Lane> column, int count) const {
    ForEach(count, [&](int i) { column[i] = Real{}; });
  }

  // Adds up term(i), onto `sum`.
  template <class Term>
  OMEGABOUND_KERNEL Real Sum(int count, const Term& term, Real sum = Real{}) const {
    if constexpr (kSize == 1) {
      for (int i = 0; i < count; ++i) sum += term(i);
    } else {
      Together([&](int rank) { scratch[rank] = OwnSum(rank, count, term); });
      for (int rank = 0; rank < Min(count, int{kSize}); ++rank) sum += scratch[rank];
    }
    return sum;
  }

  // Each work(i, sums) adds to kValueCount sums, which end up in `values`.
  template <class Work>
  OMEGABOUND_KERNEL void AddTo(Column<Lane> values, int count, const Work& work) const {
    if constexpr (kSize == 1) {
      for (int i = 0; i < count; ++i) work(i, values);
    } else {
      Together([&](int rank) {
        const Column<Lane> own = scratch + rank * kValueCount;
        own.Clear(kValueCount);
        for (int i = rank; i < count; i += kSize) work(i, own);
      });
      ForEach(kValueCount, [&](int v) {
        for (int rank = 0; rank < kSize; ++rank) values[v] += scratch[rank * kValueCount + v];
      });
    }
  }

  Column<Lane> scratch;

 private:
  template <class Term>
  static OMEGABOUND_KERNEL Real OwnSum(int rank, int count, const Term& term) {
    Real sum{};
    for (int i = rank; i < count; i += kSize) sum += term(i);
    return sum;
  }
};

// For work that a gang has already given to one thread.
template <class Lane>
using Alone = Gang<Lane, OneThread>;

}  // namespace omegabound::kernels
