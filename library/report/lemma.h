// A conditional certificate as a lemma for a paper. It needs a `lemma` and a `proof` environment.
#pragma once

#include <optional>
#include <string>

#include "library/conditional.h"

namespace omegabound::library {

inline constexpr const char* kNoReportAndNoExport =
    "its assembly is a conjecture, of which there is no report and no export";

std::string LatexLemma(const ConditionallyCertified& certified,
                       const std::optional<std::string>& certificate_path);

}  // namespace omegabound::library
