// Why a bound is what it is. All in floating point, and no part of any proof.
#pragma once

#include <array>
#include <map>
#include <string>
#include <vector>

namespace omegabound {

struct Explanation {
  // Where regions are images of each other, one minimum stands for all of them together.
  struct Minimum {
    std::string name;
    int region;                       // 0 if it is not of one region.
    std::vector<double> branches;     // In bits.
    std::vector<double> multipliers;  // How far Omega falls for a bit gained in each branch.
  };

  // By role: the max-entropy penalty P, and the two terms eta.
  struct Losses {
    std::array<double, 3> bits{};
    std::array<double, 3> omega{};  // Each bit times its branch's multiplier.
  };

  // By role: what it retains, less the entropy of alpha's marginal in that role. For the first role
  // that is -P.
  struct Gains {
    std::array<double, 3> bits{};
    std::array<double, 3> omega{};  // Each bit times its branch's multiplier.
  };

  double omega = 0;
  std::vector<Minimum> minima;
  std::map<int, Losses> losses;  // By level. The root counts as one above the program's.
  std::map<int, Gains> gains;    // Likewise.
  // An estimate of how far one step could lower Omega. The multipliers hold only if it is small.
  double unsettled = 0;
};

}  // namespace omegabound
