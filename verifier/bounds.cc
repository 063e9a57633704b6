#include "verifier/bounds.h"

#include "verifier/require.h"

namespace omegabound::verifier {

Integer Divide(Integer numerator, const Integer& denominator, Side side) {
  const auto divide = side == Side::kLower ? mpz_fdiv_q : mpz_cdiv_q;
  divide(numerator.get_mpz_t(), numerator.get_mpz_t(), denominator.get_mpz_t());
  return numerator;
}

// The conditions rule this out. It is checked all the same, since it would turn a bound around.
void RequireNonnegativeFactor(int sign) {
  Require(sign >= 0, "internal", "verifier", "a bound was multiplied by a negative number");
}

}  // namespace omegabound::verifier
