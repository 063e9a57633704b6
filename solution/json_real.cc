#include "solution/json_real.h"

#include <cmath>
#include <limits>

#include "absl/strings/charconv.h"

namespace omegabound {

double NearestDouble(const Rational& x) {
  const double below = x.get_d();
  const double above = std::nextafter(below, x < 0 ? -HUGE_VAL : HUGE_VAL);
  return abs(x - below) <= abs(above - x) ? below : above;
}

double ReadReal(const Json& number) {
  const absl::string_view text = number.NumberText();
  constexpr size_t kLongestPlainNumber = 32;
  double x = 0;
  const auto [end, error] = absl::from_chars(text.data(), text.data() + text.size(), x);
  if (error == std::errc() && end == text.data() + text.size() && std::isnormal(x) &&
      text.size() <= kLongestPlainNumber) {
    return x;
  }
  // Fractions, extremes and errors take the exact path.
  const Rational exact = number.Exact();
  if (abs(exact) > PowerOfTen(std::numeric_limits<double>::max_exponent10)) {
    number.Malformed("is too large for a double");
  }
  return NearestDouble(exact);
}

}  // namespace omegabound
