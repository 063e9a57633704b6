// Threads that help the calling one with launches of a few microseconds each.
//
// No one waits for a thread that has not come: the caller does what is left, and waits only for
// work that a helper has begun. The system may still take a helper's core away in the middle of
// that, or the caller's away for a helper. So the pool keeps account of what helpers gain and cost,
// and rests them while they cost more. Task libraries keep no such account, which is why none is
// used.
#pragma once

#include <atomic>
#include <condition_variable>
#include <functional>
#include <mutex>
#include <thread>
#include <vector>

#include "common/work/stopwatch.h"

namespace omegabound {

class ThreadPool {
 public:
  // With the caller, who is thread 0.
  explicit ThreadPool(int threads);
  ThreadPool(const ThreadPool&) = delete;
  ThreadPool& operator=(const ThreadPool&) = delete;
  ~ThreadPool();

  // Whether this process was forked since the pool was made. The helpers then stayed behind in the
  // parent, perhaps with the pool's lock, so the pool must be neither used nor destroyed.
  bool IsInherited() const;

  // Whether Run is worth calling just now.
  bool IsWorthUsing() const { return !helpers_.empty() && clock_.Seconds() >= rest_until_; }

  // Calls work(0), and work(t) on each helper t that comes before that returns.
  void Run(const std::function<void(int)>& work);

 private:
  void HelperLoop(int thread);
  void AwaitRoundAfter(uint64_t round);
  double SecondsWithoutCore();
  void Account(double worked, double waited);

  // Odd while helpers may join in.
  alignas(64) std::atomic<uint64_t> round_ = 0;
  const std::function<void(int)>* work_ = nullptr;
  std::atomic<bool> stopping_ = false;
  alignas(64) std::atomic<int> joined_ = 0;
  alignas(64) std::atomic<int> sleepers_ = 0;
  std::mutex sleep_lock_;
  std::condition_variable wake_;

  int forks_at_start_;
  Stopwatch clock_;
  double credit_;  // In seconds, as are the next four.
  double rest_ = 0;
  double rest_until_ = 0;
  double last_look_ = -1;  // By the clock and by the caller's CPU time. Negative after a rest.
  double cpu_at_last_look_ = 0;
  std::vector<std::thread> helpers_;
};

}  // namespace omegabound
