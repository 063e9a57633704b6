// One self-contained page about a certified bound.
#pragma once

#include <string>

#include "common/solution.h"
#include "verifier/verify.h"

namespace omegabound {

struct ReportSubject {
  const verifier::Verdict& verdict;
  const Solution& point;  // For the pictures alone: every bound on the page is the verdict's.
  const std::string& certificate_path;
  const std::string& certificate_bytes;
};

std::string ReportPage(const ReportSubject& subject);

// Fails if there is a file at `path` that is no HTML page, and so may be someone's result.
void CheckReplaceableByReport(const std::string& path);

}  // namespace omegabound
