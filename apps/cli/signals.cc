#include "apps/cli/signals.h"

#include <atomic>
#include <csignal>
#include <initializer_list>

namespace omegabound {
namespace {

std::atomic<int> stop_signal = 0;

}  // namespace

void CatchStopSignals() {
  for (const int number : {SIGINT, SIGTERM}) {
    std::signal(number, [](int received) { stop_signal = received; });
  }
}

int StopSignal() { return stop_signal; }

int ExitCodeAfterSignals() { return StopSignal() == 0 ? 0 : 128 + StopSignal(); }

}  // namespace omegabound
