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
Figures ShownFigures(const UpperBound& needed, const LowerBound& e_total, const LowerBound& m_total,
                     const Rational& omega, int least_places);

inline Figures ShownFigures(const Verdict& verdict, const Rational& omega, int least_places) {
  return ShownFigures(verdict.needed, verdict.parts.e_total, verdict.parts.m_total, omega,
                      least_places);
}

}  // namespace omegabound::verifier
