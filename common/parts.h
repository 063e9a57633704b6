// How a bound adds up, in bits. The optimizer and the verifier each fill one in, for printing.
#pragma once

#include <array>
#include <map>
#include <optional>
#include <vector>

#include "common/numbers.h"
#include "common/shapes.h"

namespace omegabound {

template <class Number>
struct Parts {
  using Triple = std::array<Number, 3>;

  Number e_total{};
  Number m_total{};
  Number e_root{};
  std::map<int, Triple> root_roles;  // By listed region, for a unit of weight.
  Triple m_axes{};                   // After taking images, before dividing by k.

  // The paper's program.
  std::map<int, Number> e_level;
  std::map<int, std::array<Triple, kRegionCount>> level_roles;  // By level, region and role.
  std::optional<Triple> e2_axes;

  // Shared extraction.
  std::map<int, Triple> e_vectors;  // By level and role.
  std::vector<Number> rounds;
  std::optional<Rational> d;  // Of the rounds as given here.
};

inline constexpr const char* kNoMatrixSize = "M_total is 0 at this point, so it gives no bound";

struct FloatBound {
  double omega = 0;  // Infinite where M_total is 0.
  Parts<double> parts;
};

}  // namespace omegabound
