// One self-contained page about a certified bound.
#pragma once

#include <string>

#include "library/certification.h"
#include "solution/solution.h"

namespace omegabound::library {

inline constexpr int kHeadlinePlaces = 9;

struct ReportSubject {
  const Certified& certified;
  const Solution& point;  // For what is marked as floating point: every bound is the verdict's.
  const std::string& certificate_path;
};

std::string ReportPage(const ReportSubject& subject);

// Fails if there is a file at `path` that is no HTML page, and so may be someone's result.
void CheckReplaceableByReport(const std::string& path);

}  // namespace omegabound::library
