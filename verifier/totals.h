// The sums over the whole tree, which is all that the final assembly needs.
#pragma once

#include <map>
#include <vector>

#include "verifier/retained_exponent.h"

namespace omegabound::verifier {

// Of the listed root regions and what lies below them, before any axis image is taken.
struct Totals {
  struct PositiveLeaf {
    const Certificate::Node* node;
    Rational mass;
    LowerBound entropy;  // H(mu, mu, 1 - 2 mu).
  };

  LowerBound root;                                         // E_G.
  std::map<int, Triple> root_roles;                        // By region, for a unit of weight.
  std::map<int, std::array<Triple, kRegionCount>> levels;  // E_T by level, region and role.
  std::vector<PositiveLeaf> positive_leaves;
  Triple matrix_size;  // By axis.
};

// The certificate must have passed CheckDomains. Refuses a witness that is not valid.
Totals SumOverTree(const Certificate& certificate);

}  // namespace omegabound::verifier
