// The parts of a role's value that no built-in theorem needs apart: the entropies of alpha's
// marginals, and the penalty P = H^max - H(alpha).
#pragma once

#include <map>
#include <utility>

#include "verifier/retained_exponent.h"

namespace omegabound::verifier {

struct RoleParts {
  FixedTriple marginals;  // By role.
  UpperFixed penalty;
};

// By level and listed region, weighted by mass. The root's level is TreeTotal::kRootLevel.
using RolePartsByPlace = std::map<std::pair<int, int>, RoleParts>;

// The certificate must have passed CheckDomains. Refuses a witness that is not valid.
RolePartsByPlace SumRoleParts(const Certificate& certificate);

}  // namespace omegabound::verifier
