// How many threads to use, and a loop that shares independent work among them.
#pragma once

#include <cstddef>
#include <functional>

namespace omegabound {

inline constexpr int kMostThreads = 1024;

// The cores that this process may run on.
int UsableCores();

// The innermost ThreadLimit of this thread, or else OMP_NUM_THREADS, or else the usable cores.
int DefaultThreads();

class ThreadLimit {
 public:
  // 0 leaves the limit as it is.
  explicit ThreadLimit(int threads);
  ThreadLimit(const ThreadLimit&) = delete;
  ThreadLimit& operator=(const ThreadLimit&) = delete;
  ~ThreadLimit();

 private:
  int outer_;
};

// Calls work(i) for each i below `count`, with heartbeats under the name `activity`. If calls
// throw, this throws what the one with the least i did, as a plain loop would.
void ParallelFor(const char* activity, size_t count, const std::function<void(size_t)>& work);

}  // namespace omegabound
