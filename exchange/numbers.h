// What passes between a container, which holds a list of numbers, and a layout, which says what
// they mean.
#pragma once

#include <cstdint>
#include <vector>

#include "common/math/numbers.h"

namespace omegabound::exchange {

struct NumberList {
  std::vector<double> values;
  bool single_precision = false;
  bool written_by_us = false;
};

// Fails unless some layout has that many numbers. Containers ask before they spend memory.
using LengthCheck = void (*)(uint64_t length);

struct ExactList {
  std::vector<Integer> numerators;
  std::vector<uint32_t> denominator_of;  // For each numerator, an index into `denominators`.
  std::vector<Integer> denominators;
};

// Good to about 2 units in the last place, for integers of any size.
double Quotient(const Integer& numerator, const Integer& denominator);

}  // namespace omegabound::exchange
