#include "optimizer/devices/thread_pool.h"

#include <pthread.h>

#include <algorithm>
#include <ctime>
#include <new>

namespace omegabound {
namespace {

// Launches follow each other closely, and waking a thread takes longer than most of them.
constexpr double kSecondsAwake = 4e-4;
constexpr int kSpinsBeforeYielding = 100;
// Enough to ride out one stall of a scheduler's tick, as even an idle machine has now and then.
constexpr double kMostCredit = 5e-3;
constexpr double kCreditAfterRest = 5e-4;
// The part of the caller's own working time that counts as saved by its helpers.
constexpr double kSavedShare = 0.25;
// A rest repays its debt this many times over, and doubles if the one before did not help.
constexpr double kRestPerDebt = 8;
constexpr double kLongestRest = 1;
// A caller that is away for longer was waiting for something else, such as a disk.
constexpr double kLongestStall = 1e-2;
// Reading the CPU time takes a system call.
constexpr double kSecondsBetweenLooks = 1e-3;

// Spins a moment, then offers the core to whoever else wants it.
void SpinWait(int& spins) {
  if (++spins > kSpinsBeforeYielding) return std::this_thread::yield();
#if defined(__x86_64__)
  __builtin_ia32_pause();
#elif defined(__aarch64__)
  asm volatile("yield");
#endif
}

// Goes up by one in the child of each fork. To compare process ids instead would take a system call
// for each launch.
std::atomic<int> forks_so_far = 0;
const int kForkHandlerError = pthread_atfork(nullptr, nullptr, [] { ++forks_so_far; });

}  // namespace

ThreadPool::ThreadPool(int threads) : forks_at_start_(forks_so_far), credit_(kCreditAfterRest) {
  if (kForkHandlerError != 0) throw std::bad_alloc();
  try {
    for (int thread = 1; thread < threads; ++thread) {
      helpers_.emplace_back(&ThreadPool::HelperLoop, this, thread);
    }
  } catch (const std::exception&) {  // NOLINT(bugprone-empty-catch): fewer threads will do.
  }
}

ThreadPool::~ThreadPool() {
  {
    const std::lock_guard lock(sleep_lock_);
    stopping_ = true;
  }
  wake_.notify_all();
  for (std::thread& helper : helpers_) helper.join();
}

bool ThreadPool::IsInherited() const { return forks_so_far != forks_at_start_; }

void ThreadPool::Run(const std::function<void(int)>& work) {
  const double start = clock_.Seconds();
  work_ = &work;
  ++round_;
  if (sleepers_ > 0 && sleepers_.exchange(0) > 0) {
    { const std::lock_guard sleepers_are_waiting(sleep_lock_); }
    wake_.notify_all();
  }
  const double woken = clock_.Seconds();
  work(0);
  ++round_;
  const double done = clock_.Seconds();
  for (int spins = 0; joined_ > 0;) SpinWait(spins);
  Account(done - woken, std::max(woken - start + clock_.Seconds() - done, SecondsWithoutCore()));
}

// Of the caller, since the last look. Where cores are scarce, helpers only crowd it out.
double ThreadPool::SecondsWithoutCore() {
  const double now = clock_.Seconds();
  if (last_look_ >= 0 && now < last_look_ + kSecondsBetweenLooks) return 0;
  timespec time{};
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time);
  const double cpu = static_cast<double>(time.tv_sec) + 1e-9 * static_cast<double>(time.tv_nsec);
  const double lost = last_look_ < 0 ? 0 : now - last_look_ - (cpu - cpu_at_last_look_);
  last_look_ = now;
  cpu_at_last_look_ = cpu;
  return std::min(lost, kLongestStall);
}

void ThreadPool::Account(double worked, double waited) {
  credit_ += kSavedShare * worked - waited;
  if (credit_ >= kMostCredit) {
    credit_ = kMostCredit;
    rest_ = 0;
  } else if (credit_ < 0) {
    rest_ = std::min(std::max(2 * rest_, kRestPerDebt * -credit_), kLongestRest);
    rest_until_ = clock_.Seconds() + rest_;
    credit_ = kCreditAfterRest;
    last_look_ = -1;
  }
}

void ThreadPool::HelperLoop(int thread) {
  for (uint64_t seen = 0; !stopping_;) {
    AwaitRoundAfter(seen);
    ++joined_;  // First, so that the caller either waits for us or has closed the round.
    seen = round_;
    if (seen % 2 == 1) (*work_)(thread);
    --joined_;
  }
}

void ThreadPool::AwaitRoundAfter(uint64_t round) {
  const auto called = [&] {
    const uint64_t now = round_;
    return (now != round && now % 2 == 1) || stopping_;
  };
  Stopwatch awake;
  for (int spins = 0; !called(); SpinWait(spins)) {
    if (awake.Seconds() < kSecondsAwake) continue;
    std::unique_lock lock(sleep_lock_);
    ++sleepers_;
    if (!called()) wake_.wait(lock);
    awake = {};
  }
}

}  // namespace omegabound
