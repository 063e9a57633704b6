#include "verifier/convexity.h"

namespace omegabound::verifier {

std::optional<Chord> LowestChord(const std::vector<Verdict>& verdicts, const Rational& k) {
  std::optional<Chord> lowest;
  for (size_t left = 0; left < verdicts.size(); ++left) {
    for (size_t right = 0; right < verdicts.size(); ++right) {
      const Rational& low = verdicts[left].program.k;
      const Rational& high = verdicts[right].program.k;
      const bool alone = left == right && low == k;
      if (!alone && (k <= low || k >= high)) continue;
      const Rational t = alone ? Rational(0) : Rational((k - low) / (high - low));
      const Rational omega = (1 - t) * verdicts[left].omega + t * verdicts[right].omega;
      if (!lowest || omega < lowest->omega) lowest = Chord{omega, left, right};
    }
  }
  return lowest;
}

}  // namespace omegabound::verifier
