// The sums over the whole tree, which is all that the final assembly needs.
#pragma once

#include <map>

#include "verifier/retained_exponent.h"

namespace omegabound::verifier {

// Of the listed root regions and what lies below them, before any axis image is taken.
struct Totals {
  std::map<int, FixedTriple> root_roles;                        // By region, for a unit of weight.
  std::map<int, std::array<FixedTriple, kRegionCount>> levels;  // E_T by level, region and role.
  FixedTriple level2_axes;                                      // E_T at level 2, by axis.
  FixedTriple level2_roles;  // The same, by the roles that the leaves choose.
  FixedTriple matrix_size;   // By axis.
};

// The certificate must have passed CheckDomains. Refuses a witness that is not valid.
Totals SumOverTree(const Certificate& certificate);

}  // namespace omegabound::verifier
