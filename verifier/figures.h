// The paper's constraint in decimals, from which a reader can check it by hand.
#pragma once

#include <string>

#include "verifier/verify.h"

namespace omegabound::verifier {

// As written here, e_total + m_total * omega >= needed.
struct Figures {
  std::string e_total;
  std::string m_total;
  std::string needed;
  int places;
};

// With as few places, from `least_places` on, as that takes. `omega` must be feasible.
Figures ShownFigures(const Verdict& verdict, const Rational& omega, int least_places);

}  // namespace omegabound::verifier
