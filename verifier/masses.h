// Paper, section 2.3, "Masses".
#pragma once

#include <vector>

#include "verifier/block.h"

namespace omegabound::verifier {

// The mass of node i is numerators[i] / denominators[its level].
struct Masses {
  // The certificate must have passed CheckDomains.
  explicit Masses(const Certificate& certificate);

  std::vector<std::vector<size_t>> nodes_of_level;
  std::vector<Integer> numerators;
  std::vector<Integer> denominators;
};

}  // namespace omegabound::verifier
