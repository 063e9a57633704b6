// Shares a launch's items among CPU threads.
//
// A thread gets the same shards in every launch, so that their data stays in its cache. One that
// finishes early takes from the far end of another's share: cores differ in speed, and are shared.
#pragma once

#include <algorithm>
#include <array>
#include <atomic>
#include <vector>

#include "optimizer/devices/device.h"

namespace omegabound {

class WorkShares {
 public:
  explicit WorkShares(int threads) : shares_(threads) {}

  // Before the threads start. With the shards laid end to end, each thread gets an equal length.
  void Deal(const Launch& launch) {
    const int threads = static_cast<int>(shares_.size());
    const Segment whole = {{0, launch.items}, 0};
    for (int thread = 0; thread < threads; ++thread) {
      Share& share = shares_[thread];
      share.taken.store(0, std::memory_order_relaxed);
      share.stolen.store(0, std::memory_order_relaxed);
      share.items = 0;
      share.ranges.clear();
      for (const Segment& segment :
           launch.segments.empty() ? std::span(&whole, 1) : launch.segments) {
        const auto before = [&](int t) {
          const int64_t into = std::clamp(t * launch.shards - segment.shard * threads, 0, threads);
          return static_cast<int>(segment.items.count * into / threads);
        };
        const int count = before(thread + 1) - before(thread);
        if (count > 0) share.ranges.push_back({segment.items.first + before(thread), count});
        share.items += count;
      }
    }
  }

  // Calls run(first, end) until no piece is left. All get done even if a thread never comes.
  template <class Run>
  void Work(size_t thread, const Run& run) {
    for (size_t turn = 0; turn < shares_.size(); ++turn) {
      Share& share = shares_[(thread + turn) % shares_.size()];
      for (int own = 0; Next(share.taken) < kPieces; ++own) {
        RunPiece(share, turn == 0 ? own : kPieces - 1 - Next(share.stolen), run);
      }
    }
  }

 private:
  // Ever smaller pieces: few claims, and yet the threads end together.
  static constexpr int kPieces = 10;
  static constexpr std::array<int64_t, kPieces + 1> kPercentBefore = {0,  35, 55, 68, 78, 85,
                                                                      90, 94, 97, 99, 100};

  struct alignas(64) Share {  // A cache line each.
    std::atomic<int> taken;
    std::atomic<int> stolen;
    int items = 0;
    std::vector<kernels::Range> ranges;
  };

  static int Next(std::atomic<int>& count) { return count.fetch_add(1, std::memory_order_relaxed); }

  template <class Run>
  static void RunPiece(const Share& share, int piece, const Run& run) {
    auto first = static_cast<int>(share.items * kPercentBefore[piece] / 100);
    auto end = static_cast<int>(share.items * kPercentBefore[piece + 1] / 100);
    for (const auto [start, count] : share.ranges) {
      if (std::max(first, 0) < std::min(end, count)) {
        run(start + std::max(first, 0), start + std::min(end, count));
      }
      first -= count;
      end -= count;
    }
  }

  std::vector<Share> shares_;
};

}  // namespace omegabound
