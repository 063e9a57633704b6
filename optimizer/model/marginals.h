// The marginal constraints of a maximum entropy, for the search and for rounding alike.
#pragma once

#include <array>
#include <vector>

#include "common/math/shapes.h"

namespace omegabound {

// A palindrome's y is a palindrome too, so u and s - u can be one entry, and the values j and
// s_W - j one constraint. That halves the problem.
struct Marginals {
  struct Entry {
    int size;                     // The shapes that it stands for: 1 or 2.
    std::array<int, 3> marginal;  // Its constraint on each axis.
  };

  Marginals(const std::vector<Shape>& domain, bool palindromic);

  std::vector<Entry> entries;
  std::vector<int> entry_of_shape;
  std::array<int, 4> first{};  // The constraints of axis W are first[W] up to first[W + 1].
  std::vector<int> sizes;      // The values that each constraint stands for.
  // By axis: the constraint of each value, from the least that the axis takes.
  std::array<std::vector<int>, 3> marginal_of_value;
};

}  // namespace omegabound
