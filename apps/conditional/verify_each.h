// verify --conditional.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "common/math/numbers.h"

namespace omegabound {

// Prints what each file shows, be it a conditional certificate or an ordinary one. There is no
// table, in which the two could be mistaken for each other. Returns the worst exit code.
int VerifyEachOfEitherKind(const std::vector<std::string>& paths,
                           const std::optional<Rational>& claim, bool json);

}  // namespace omegabound
