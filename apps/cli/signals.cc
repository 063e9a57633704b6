#include "apps/cli/signals.h"

#include <atomic>
#include <cerrno>
#include <csignal>
#include <cstring>
#include <initializer_list>

#include "common/failure.h"

namespace omegabound {
namespace {

std::atomic<int> stop_signal = 0;

// With no SA_RESTART, so that a write that is stuck gives way too.
void SetHandler(int number, void (*handler)(int)) {
  struct sigaction action {};
  action.sa_handler = handler;
  if (sigaction(number, &action, nullptr) != 0) {
    Fail("cannot handle signal ", number, ": ", std::strerror(errno));
  }
}

}  // namespace

void CatchStopSignals() {
  for (const int number : {SIGINT, SIGTERM}) {
    SetHandler(number, [](int received) { stop_signal = received; });
  }
  // A reader of our progress that goes away must not take the work with it.
  SetHandler(SIGPIPE, SIG_IGN);
}

void ReleaseStopSignals() {
  if (StopSignal() != 0) return;  // We are on our way out, and a repeated one changes nothing.
  for (const int number : {SIGINT, SIGTERM}) SetHandler(number, SIG_DFL);
}

int StopSignal() { return stop_signal; }

int ExitCodeAfterSignals() { return StopSignal() == 0 ? 0 : 128 + StopSignal(); }

}  // namespace omegabound
