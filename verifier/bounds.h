// Rational bounds on real numbers. The type says which way a bound may err, and only operations
// that keep that direction exist, so a wrong direction does not compile.
#pragma once

#include <utility>

#include "common/numbers.h"

namespace omegabound::verifier {

enum class Side { kLower, kUpper };

constexpr Side Opposite(Side side) { return side == Side::kLower ? Side::kUpper : Side::kLower; }

template <Side side>
class Bound {
 public:
  Bound() = default;
  // The caller vouches for the direction. An exact value is a bound on either side.
  explicit Bound(Rational value) : value_(std::move(value)) {}

  const Rational& value() const { return value_; }

  void operator+=(const Bound& other) { value_ += other.value_; }
  Bound operator+(const Bound& other) const { return Bound(value_ + other.value_); }
  Bound operator-(const Bound<Opposite(side)>& other) const {
    return Bound(value_ - other.value());
  }

 private:
  Rational value_;
};

using LowerBound = Bound<Side::kLower>;
using UpperBound = Bound<Side::kUpper>;

void RequireNonnegativeFactor(const Rational& factor);

template <Side side>
Bound<side> operator*(const Rational& factor, const Bound<side>& bound) {
  RequireNonnegativeFactor(factor);
  return Bound<side>(factor * bound.value());
}

inline LowerBound Min(const LowerBound& a, const LowerBound& b) {
  return a.value() < b.value() ? a : b;
}

}  // namespace omegabound::verifier
