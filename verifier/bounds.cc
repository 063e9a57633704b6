#include "verifier/bounds.h"

#include "verifier/require.h"

namespace omegabound::verifier {

// The conditions rule this out. It is checked all the same, since it would turn a bound around.
void RequireNonnegativeFactor(const Rational& factor) {
  Require(factor >= 0, "internal", "verifier", "a bound was multiplied by a negative number");
}

}  // namespace omegabound::verifier
