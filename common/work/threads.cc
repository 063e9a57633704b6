#include "common/work/threads.h"

#include <sched.h>

#include <algorithm>
#include <atomic>
#include <cstdlib>
#include <exception>
#include <mutex>
#include <thread>
#include <vector>

#include "common/work/watch.h"

namespace omegabound {
namespace {

// Neighbouring items share cache lines, so a thread claims a few at once: one part in this many.
constexpr size_t kClaimsPerLoop = 4096;

thread_local int thread_limit = 0;

}  // namespace

int UsableCores() {
#ifdef __linux__
  cpu_set_t allowed;
  if (sched_getaffinity(0, sizeof(allowed), &allowed) == 0) return CPU_COUNT(&allowed);
#endif
  return static_cast<int>(std::max(1U, std::thread::hardware_concurrency()));
}

int DefaultThreads() {
  if (thread_limit > 0) return thread_limit;
  // Job schedulers set this for every numerical program.
  const char* setting = std::getenv("OMP_NUM_THREADS");
  const int64_t asked = setting == nullptr ? 0 : std::strtol(setting, nullptr, 10);
  return asked > 0 ? static_cast<int>(std::min<int64_t>(asked, kMostThreads)) : UsableCores();
}

ThreadLimit::ThreadLimit(int threads) : outer_(thread_limit) {
  if (threads > 0) thread_limit = threads;
}

ThreadLimit::~ThreadLimit() { thread_limit = outer_; }

void ParallelFor(const char* activity, size_t count, const std::function<void(size_t)>& work) {
  const size_t claim = 1 + count / kClaimsPerLoop;
  std::atomic<size_t> next = 0;
  std::atomic<size_t> end = count;  // Falls to the least item that has failed.
  std::exception_ptr failure;
  std::mutex failure_lock;
  const auto take_part = [&] {
    const ThreadLimit no_nesting(1);
    for (size_t i = 0; (i = next.fetch_add(claim)) < end;) {
      try {
        Heartbeat({activity, static_cast<int64_t>(i), static_cast<int64_t>(count)});
        for (const size_t last = std::min(i + claim, count); i < last; ++i) work(i);
      } catch (...) {
        const std::lock_guard lock(failure_lock);
        if (i >= end) return;
        end = i;
        failure = std::current_exception();
      }
    }
  };
  std::vector<std::thread> helpers;
  try {
    while (helpers.size() + 1 < std::min<size_t>(DefaultThreads(), count)) {
      helpers.emplace_back(take_part);
    }
  } catch (const std::exception&) {  // NOLINT(bugprone-empty-catch): fewer threads will do.
  }
  take_part();
  for (std::thread& helper : helpers) helper.join();
  if (failure) std::rethrow_exception(failure);
}

}  // namespace omegabound
