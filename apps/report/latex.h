// A certified bound as a statement for a paper. It needs only a `theorem` and a `proof`
// environment.
#pragma once

#include <string>

#include "apps/report/report.h"

namespace omegabound {

std::string LatexStatement(const ReportSubject& subject);

// All that a statement can cite.
std::string BibtexEntries();

}  // namespace omegabound
