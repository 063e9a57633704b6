// How a bound adds up, in bits. The optimizer and the verifier each fill one in, for printing.
#pragma once

#include <array>
#include <map>
#include <string>
#include <vector>

#include "common/math/theorem.h"

namespace omegabound {

template <class Number>
struct Parts {
  using Triple = std::array<Number, 3>;

  Number e_total{};
  Number m_total{};
  Number e_root{};
  std::map<int, Triple> root_roles;  // By listed region, for a unit of weight.
  Triple m_axes{};                   // After taking images, before dividing by k.

  // The figures of each of the theorem's own terms, by its name: see Theorem::Terms.
  std::map<std::string, std::vector<Number>> terms;

  const Number& Of(const Summand& summand) const {
    return terms.at(summand.term).at(summand.figure);
  }
};

inline constexpr const char* kNoMatrixSize = "M_total is 0 at this point, so it gives no bound";

struct FloatBound {
  double omega = 0;  // Infinite where M_total is 0.
  Parts<double> parts;
};

}  // namespace omegabound
