// A gang is the threads that share the work of one block, node or sum. On a CPU it is one thread.
// On a GPU it is one thread too, unless the work is large.
//
// All threads of a gang run the kernel's code, and so may write only within the calls below, each
// of which stands between two barriers. `Threads` gives kIsOneThread, which says that there is only
// one; Count(); and Run(work), which calls work(rank) in each of them.
#pragma once

#include "optimizer/kernels/lanes.h"
#include "optimizer/kernels/tables.h"

namespace omegabound::kernels {

// The sizes of gangs. A GPU runs 32 threads in step, and has registers for 256 of ours in a block.
inline constexpr int kSmallGang = 32;
inline constexpr int kMediumGang = 64;
inline constexpr int kLargestGang = 256;

// The entries of scratch that a gang needs for its sums, besides those of its kernel.
constexpr int GangScratch(int threads) { return threads > 1 ? threads * kValueCount : 0; }

template <class Lane, class Threads = typename Lane::GangThreads>
struct Gang {
  using Real = typename Lane::Real;
  static constexpr bool kIsOneThread = Threads::kIsOneThread;

  static OMEGABOUND_KERNEL int Size() { return Threads::Count(); }

  template <class Work>
  OMEGABOUND_KERNEL void Together(const Work& work) const {
    Threads::Run(work);
  }

  template <class Work>
  OMEGABOUND_KERNEL void ForEach(int count, const Work& work) const {
    Together([&](int rank) {
      for (int i = rank; i < count; i += Size()) work(i);
    });
  }

  // For items that come in pairs which write to the same places. The second of each pair waits
  // until all the first ones are done.
  template <class IsSecond, class Work>
  OMEGABOUND_KERNEL void ForEachOfPairs(int count, const IsSecond& is_second,
                                        const Work& work) const {
    if constexpr (kIsOneThread) {
      ForEach(count, work);
    } else {
      for (int round = 0; round < 2; ++round) {
        ForEach(count, [&](int i) {
          if (is_second(i) == (round == 1)) work(i);
        });
      }
    }
  }

  template <class Work>
  OMEGABOUND_KERNEL void Once(const Work& work) const {
    Together([&](int rank) {
      if (rank == 0) work();
    });
  }

  OMEGABOUND_KERNEL void Clear(Column<Lane> column, int count) const {
    ForEach(count, [&](int i) { column[i] = Real{}; });
  }

  // Adds up term(i), onto `sum`.
  template <class Term>
  OMEGABOUND_KERNEL Real Sum(int count, const Term& term, Real sum = Real{}) const {
    const auto add = [&](int i, Real& own) { own += term(i); };
    return Accumulate(count, add, sum);
  }

  // The same, where add(i, sum) may add several terms.
  template <class Add>
  OMEGABOUND_KERNEL Real Accumulate(int count, const Add& add, Real sum = Real{}) const {
    return Reduce(count, add, Real{}, sum, [](const Real& a, const Real& b) { return a + b; });
  }

  // The greatest of `least` and all term(i).
  template <class Term>
  OMEGABOUND_KERNEL Real Greatest(int count, const Term& term, Real least) const {
    const auto take = [&](int i, Real& own) { own = Max(own, term(i)); };
    return Reduce(count, take, least, least,
                  [](const Real& a, const Real& b) { return Max(a, b); });
  }

  // Each work(i, sums) adds to kValueCount sums, which end up in `values`.
  template <class Work>
  OMEGABOUND_KERNEL void AddTo(Column<Lane> values, int count, const Work& work) const {
    if constexpr (kIsOneThread) {
      for (int i = 0; i < count; ++i) work(i, values);
    } else {
      const int busy = Min(count, Size());
      ForEach(busy, [&](int rank) {
        const Column<Lane> own = scratch + rank * kValueCount;
        own.Clear(kValueCount);
        for (int i = rank; i < count; i += Size()) work(i, own);
      });
      ForEach(kValueCount, [&](int v) {
        for (int rank = 0; rank < busy; ++rank) values[v] += scratch[rank * kValueCount + v];
      });
    }
  }

  Column<Lane> scratch;

 private:
  // Each thread takes its items into a result of its own, which starts as `neutral`. A few threads
  // then combine those, and at last every thread combines the few with `result`. Were each thread
  // to read all results, the gang's work would grow as the square of its size.
  template <class Take, class Combine>
  OMEGABOUND_KERNEL Real Reduce(int count, const Take& take, Real neutral, Real result,
                                const Combine& combine) const {
    if constexpr (kIsOneThread) {
      for (int i = 0; i < count; ++i) take(i, result);
    } else {
      constexpr int kFew = 8;
      const int busy = Min(count, Size());
      Together([&](int rank) {
        Real own = neutral;
        for (int i = rank; i < count; i += Size()) take(i, own);
        scratch[rank] = own;
      });
      Together([&](int rank) {
        if (rank >= kFew) return;
        Real own = scratch[rank];
        for (int other = rank + kFew; other < busy; other += kFew) {
          own = combine(own, scratch[other]);
        }
        scratch[rank] = own;
      });
      for (int rank = 0; rank < kFew; ++rank) result = combine(result, scratch[rank]);
    }
    return result;
  }
};

// For work that a gang has already given to one thread.
template <class Lane>
using GangOfOne = Gang<Lane, OneThread>;

// The gang of a kernel whose items are not batches.
template <class Lane>
using ScalarGang = Gang<OneLane<1, typename Lane::GangThreads>>;

}  // namespace omegabound::kernels
