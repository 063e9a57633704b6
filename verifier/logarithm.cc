#include "verifier/logarithm.h"

#include <mpfr.h>

#include "verifier/mpfr_cache.h"
#include "verifier/require.h"

namespace omegabound::verifier {
namespace {

constexpr int kPrecision = 96;

// log2(n) * 2^kFractionBits. Each step is monotone, and each rounds towards `side`.
Integer ScaledLog2(const Integer& n, Side side) {
  Require(n > 0, "internal", "verifier", "took the logarithm of a number that is not positive");
  const mpfr_rnd_t rounding = side == Side::kLower ? MPFR_RNDD : MPFR_RNDU;
  FreeMpfrCacheAtThreadExit();
  MPFR_DECL_INIT(x, kPrecision);
  mpfr_set_z(x, n.get_mpz_t(), rounding);
  mpfr_log2(x, x, rounding);
  mpfr_mul_2ui(x, x, kFractionBits, MPFR_RNDN);  // Exact.
  Integer scaled;
  mpfr_get_z(scaled.get_mpz_t(), x, rounding);
  return scaled;
}

Rational Unscaled(const Integer& scaled) { return Fraction(scaled, Integer(1) << kFractionBits); }

}  // namespace

template <Side side>
Bound<side> Log2(const Integer& n) {
  return Bound<side>(Unscaled(ScaledLog2(n, side)));
}

// With N the total, H = log N - (1 / N) * (the sum of n * log(n / size)).
template <Side side>
Bound<side> Entropy(const std::vector<Integer>& counts, std::span<const WordClass> classes) {
  Integer total;
  Integer sum;
  for (size_t i = 0; i < counts.size(); ++i) {
    if (counts[i] == 0) continue;
    const Integer log_size = Integer(classes.empty() ? 0 : classes[i].log2_size) << kFractionBits;
    total += counts[i];
    sum += counts[i] * (ScaledLog2(counts[i], Opposite(side)) - log_size);
  }
  if (total == 0) return {};
  const auto divide = side == Side::kLower ? mpz_cdiv_q : mpz_fdiv_q;
  Integer mean;
  divide(mean.get_mpz_t(), sum.get_mpz_t(), total.get_mpz_t());
  return Bound<side>(Unscaled(ScaledLog2(total, side) - mean));
}

template LowerBound Log2(const Integer&);
template UpperBound Log2(const Integer&);
template LowerBound Entropy(const std::vector<Integer>&, std::span<const WordClass>);
template UpperBound Entropy(const std::vector<Integer>&, std::span<const WordClass>);

}  // namespace omegabound::verifier
