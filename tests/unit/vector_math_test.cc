// The kernels' exp and log, against long double.
#include "optimizer/kernels/vector_math.h"

#include <gtest/gtest.h>

#include <cmath>
#include <limits>
#include <random>

#include "optimizer/kernels/vector_lanes.h"

namespace omegabound::kernels {
namespace {

using Math = VectorMath<Double2>;

double UnitsInTheLastPlace(double found, long double exact) {
  const double rounded = std::abs(static_cast<double>(exact));
  return static_cast<double>(std::abs(found - exact) /
                             (std::nextafter(rounded, HUGE_VAL) - rounded));
}

TEST(VectorMath, IsAccurateOverItsWholeRange) {
  std::mt19937_64 random(1);
  double worst_exp = 0;
  double worst_log = 0;
  for (const double range : {1e-9, 0.4, 2.0, 708.0}) {
    for (int trial = 0; trial < 100'000; ++trial) {
      const double x = std::uniform_real_distribution<double>(-range, range)(random);
      const double y = std::exp(x);
      const double exp_error = UnitsInTheLastPlace(Math::Exp(Double2{0, x})[1], expl(x));
      const double log_error = UnitsInTheLastPlace(Math::Log(Double2{y, 1})[0], logl(y));
      ASSERT_FALSE(std::isnan(exp_error + log_error)) << x;
      worst_exp = std::max(worst_exp, exp_error);
      worst_log = std::max(worst_log, log_error);
    }
  }
  EXPECT_LT(worst_exp, 4);
  EXPECT_LT(worst_log, 4);
}

// A search that has diverged must not come out with a finite Omega.
TEST(VectorMath, HandsOnWhatIsNotFinite) {
  const Double2 bad = {std::numeric_limits<double>::quiet_NaN(), HUGE_VAL};
  for (int i = 0; i < 2; ++i) {
    EXPECT_FALSE(std::isfinite(Math::Exp(bad)[i]));
    EXPECT_FALSE(std::isfinite(Math::Log(bad)[i]));
  }
}

}  // namespace
}  // namespace omegabound::kernels
