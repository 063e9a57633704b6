// One self-contained page about a certified bound.
#pragma once

#include <optional>
#include <string>

#include "library/certification.h"
#include "solution/solution.h"

namespace omegabound::library {

inline constexpr int kHeadlinePlaces = 9;

struct ReportSubject {
  const Certified& certified;
  const Solution& point;  // For what is marked as floating point: every bound is the verdict's.
  // Without one, the page knows the certificate by its SHA-256 alone.
  std::optional<std::string> certificate_path;
};

std::string ReportPage(const ReportSubject& subject);

// Fails if there is a file at `path` that is no HTML page, and so may be someone's result.
void CheckReplaceableByReport(const std::string& path);

}  // namespace omegabound::library
