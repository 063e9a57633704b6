#include "apps/cli/signals.h"

#include <atomic>
#include <csignal>
#include <initializer_list>

namespace omegabound {
namespace {

std::atomic<int> stop_signal = 0;

}  // namespace

void CatchStopSignals() {
  // With no SA_RESTART, so that a write that is stuck gives way too.
  struct sigaction action {};
  action.sa_handler = [](int received) { stop_signal = received; };
  for (const int number : {SIGINT, SIGTERM}) sigaction(number, &action, nullptr);
  // A reader of our progress that goes away must not take the work with it.
  std::signal(SIGPIPE, SIG_IGN);
}

void ReleaseStopSignals() {
  if (StopSignal() != 0) return;  // We are on our way out, and a repeated one changes nothing.
  for (const int number : {SIGINT, SIGTERM}) std::signal(number, SIG_DFL);
}

int StopSignal() { return stop_signal; }

int ExitCodeAfterSignals() { return StopSignal() == 0 ? 0 : 128 + StopSignal(); }

}  // namespace omegabound
