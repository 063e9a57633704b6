#include "apps/cli/progress.h"

#include <unistd.h>

#include <iostream>
#include <utility>

#include "absl/strings/str_format.h"

namespace omegabound {
namespace {

constexpr double kTerminalInterval = 0.1;
constexpr double kLogInterval = 5;
constexpr const char* kEraseLine = "\r\x1b[K";

}  // namespace

ProgressLine::ProgressLine() : on_terminal_(isatty(STDERR_FILENO) != 0) {}

void ProgressLine::Show(const SearchStatus& status) {
  const double interval = on_terminal_ ? kTerminalInterval : kLogInterval;
  if (status.stage == stage_ && status.seconds < shown_at_ + interval) return;
  stage_ = status.stage;
  shown_at_ = status.seconds;
  showing_ = on_terminal_;
  std::cerr << absl::StrFormat("%sstage %d/%d  Ω %.9f  %.1f s, about %.0f s left%s",
                               on_terminal_ ? kEraseLine : "", status.stage, status.stages,
                               status.best_omega, status.seconds, std::ceil(status.seconds_left),
                               on_terminal_ ? "" : "\n");
}

void ProgressLine::Clear() {
  if (std::exchange(showing_, false)) std::cerr << kEraseLine;
}

}  // namespace omegabound
