#include "apps/cli/console.h"

#include <unistd.h>

#include <iostream>
#include <utility>

#include "absl/strings/str_format.h"
#include "common/io/output.h"
#include "common/io/printable.h"
#include "common/work/stopwatch.h"

namespace omegabound {
namespace {

constexpr double kTerminalInterval = 0.1;
constexpr double kLogInterval = 5;
constexpr double kLongestSilence = 1.5;
constexpr const char* kEraseLine = "\r\x1b[K";

struct Console {
  std::string program_name = "omegabound";
  std::ostream* results = &std::cout;
  bool on_terminal = isatty(STDERR_FILENO) != 0;
  bool line_is_open = false;
  Stopwatch clock;
  double printed_at = -kLogInterval;
  double heard_at = 0;  // The last progress that was not a mere activity.
} console;

}  // namespace

void SetProgramName(const std::string& name) { console.program_name = name; }

std::ostream& Results() {
  ClearProgress();
  return *console.results;
}

void KeepResultsOutOf(const std::string& output_path) {
  if (IsStandardOutput(output_path)) console.results = &std::cerr;
}

void Note(const std::string& message) {
  ClearProgress();
  std::cerr << absl::StrCat(console.program_name, ": ", Printable(message), "\n");
}

void ShowProgress(const std::string& line, bool news) {
  const double now = console.heard_at = console.clock.Seconds();
  if (!news && now < console.printed_at + (console.on_terminal ? kTerminalInterval : kLogInterval))
    return;
  console.printed_at = now;
  console.line_is_open = console.on_terminal;
  std::cerr << (console.on_terminal ? kEraseLine + line : line + "\n");
}

void ShowActivity(const Activity& activity) {
  const double now = console.clock.Seconds();
  const double heard_at = console.heard_at;
  if (activity.what == nullptr || now < heard_at + kLongestSilence) return;
  const std::string part =
      activity.total > 0 ? absl::StrCat(" ", 100 * activity.done / activity.total, "%") : "";
  ShowProgress(absl::StrFormat("%s%s  %.0f s", activity.what, part, now), false);
  console.heard_at = heard_at;
}

void ClearProgress() {
  if (std::exchange(console.line_is_open, false)) std::cerr << kEraseLine;
}

}  // namespace omegabound
