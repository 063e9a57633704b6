#include "verifier/figures.h"

namespace omegabound::verifier {

Figures ShownFigures(const UpperBound& needed, const LowerBound& e_total, const LowerBound& m_total,
                     const Rational& omega, int least_places) {
  constexpr int kMostPlaces = 200;
  for (int places = least_places; places <= kMostPlaces; ++places) {
    Figures shown = {DecimalBelow(e_total.value(), places), DecimalBelow(m_total.value(), places),
                     DecimalAbove(needed.value(), places), places};
    if (ParseRational(shown.e_total) + ParseRational(shown.m_total) * omega >=
        ParseRational(shown.needed)) {
      return shown;
    }
  }
  // The constraint is all but an equation, so only fractions will do.
  return {FractionText(e_total.value()), FractionText(m_total.value()),
          FractionText(needed.value()), least_places};
}

}  // namespace omegabound::verifier
