#include "verifier/figures.h"

namespace omegabound::verifier {

Figures ShownFigures(const Verdict& verdict, const Rational& omega, int least_places) {
  constexpr int kMostPlaces = 200;
  const Rational& e_total = verdict.parts.e_total.value();
  const Rational& m_total = verdict.parts.m_total.value();
  const Rational& needed = verdict.needed.value();
  for (int places = least_places; places <= kMostPlaces; ++places) {
    Figures shown = {DecimalBelow(e_total, places), DecimalBelow(m_total, places),
                     DecimalAbove(needed, places), places};
    if (ParseRational(shown.e_total) + ParseRational(shown.m_total) * omega >=
        ParseRational(shown.needed)) {
      return shown;
    }
  }
  // The constraint is all but an equation, so only fractions will do.
  return {FractionText(e_total), FractionText(m_total), FractionText(needed), least_places};
}

}  // namespace omegabound::verifier
