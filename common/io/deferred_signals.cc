#include "common/io/deferred_signals.h"

#include <pthread.h>
#include <unistd.h>

#include <atomic>
#include <csignal>
#include <mutex>
#include <new>
#include <thread>

namespace omegabound {
namespace {

std::mutex deferral_mutex;
std::atomic<int> deferrals = 0;  // Changed only under the mutex.
std::atomic<int> deferred_signal = 0;
thread_local int deferrals_of_this_thread = 0;

// Changes only the signals whose handler is `from`, so that the program's own handlers stay.
// sigaction fails only for a wrong number, and then the signal is left as it was.
void SwapHandlers(void (*from)(int), void (*to)(int)) {
  for (const int number : {SIGINT, SIGTERM, SIGHUP}) {
    struct sigaction action {};
    if (sigaction(number, nullptr, &action) != 0 || action.sa_handler != from) continue;
    action.sa_handler = to;
    action.sa_flags = SA_RESTART;
    sigaction(number, &action, nullptr);
  }
}

void RecordSignal(int number) {
  deferred_signal = number;
  // The last deferral may have ended on another thread while this handler was starting.
  if (deferrals > 0) return;
  SwapHandlers(RecordSignal, SIG_DFL);
  kill(getpid(), number);
}

// The child of a fork has none of the threads that would end the deferrals.
void ResetInChild() {
  SwapHandlers(RecordSignal, SIG_DFL);
  deferrals = deferrals_of_this_thread;
  deferred_signal = 0;
  deferral_mutex.unlock();
}

}  // namespace

DeferredSignals::DeferredSignals() {
  static const int fork_error =
      pthread_atfork([] { deferral_mutex.lock(); }, [] { deferral_mutex.unlock(); }, ResetInChild);
  if (fork_error != 0) throw std::bad_alloc();
  // Once a signal waits, no thread starts a new file. Else they could put it off for ever.
  while (deferred_signal != 0 && deferrals > 0 && deferrals_of_this_thread == 0) {
    std::this_thread::sleep_for(std::chrono::milliseconds(1));
  }
  const std::lock_guard lock(deferral_mutex);
  ++deferrals_of_this_thread;
  if (deferrals++ == 0) SwapHandlers(SIG_DFL, RecordSignal);
}

DeferredSignals::~DeferredSignals() {
  const std::lock_guard lock(deferral_mutex);
  --deferrals_of_this_thread;
  if (--deferrals > 0) return;
  SwapHandlers(RecordSignal, SIG_DFL);
  if (const int number = deferred_signal.exchange(0); number != 0) kill(getpid(), number);
}

}  // namespace omegabound
