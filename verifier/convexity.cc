#include "verifier/convexity.h"

namespace omegabound::verifier {

std::optional<Chord> LowestChord(const std::vector<BoundAtK>& bounds, const Rational& k) {
  std::optional<Chord> lowest;
  for (size_t left = 0; left < bounds.size(); ++left) {
    for (size_t right = 0; right < bounds.size(); ++right) {
      const Rational& low = bounds[left].k;
      const Rational& high = bounds[right].k;
      const bool alone = left == right && low == k;
      if (!alone && (k <= low || k >= high)) continue;
      const Rational t = alone ? Rational(0) : Rational((k - low) / (high - low));
      const Rational omega = (1 - t) * bounds[left].omega + t * bounds[right].omega;
      if (!lowest || omega < lowest->omega) lowest = Chord{omega, left, right};
    }
  }
  return lowest;
}

}  // namespace omegabound::verifier
