// All that a program prints: its results, its notes, and its progress.
#pragma once

#include <ostream>
#include <string>

#include "common/work/watch.h"

namespace omegabound {

// With which every note begins.
void SetProgramName(const std::string& name);

// Standard output, unless a file that the program writes goes there.
std::ostream& Results();
void KeepResultsOutOf(const std::string& output_path);

// One line on standard error.
void Note(const std::string& message);

// Progress goes to standard error: one updating line on a terminal, and a line now and then
// otherwise. `news` is shown at once.
void ShowProgress(const std::string& line, bool news);
// Only once the program has been silent for a while.
void ShowActivity(const Activity& activity);
void ClearProgress();

}  // namespace omegabound
