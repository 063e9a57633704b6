// A conditional certificate as a lemma for a paper. It needs a `lemma` and a `proof` environment.
#pragma once

#include <string>

#include "library/conditional.h"

namespace omegabound::library {

std::string LatexLemma(const ConditionallyCertified& certified,
                       const std::string& certificate_path);

}  // namespace omegabound::library
