// Every bound of the verifier, against the value at 1,000 bits.
#include <gtest/gtest.h>

#include <boost/multiprecision/mpfr.hpp>

#include "common/failure.h"
#include "verifier/logarithm.h"

namespace omegabound::verifier {
namespace {

using Precise = boost::multiprecision::number<boost::multiprecision::mpfr_float_backend<302>,
                                              boost::multiprecision::et_off>;

Precise ToPrecise(const Rational& x) {
  Precise result;
  mpfr_set_q(result.backend().data(), x.get_mpq_t(), MPFR_RNDN);
  return result;
}

void ExpectEncloses(const LowerFixed& below, const Precise& value, const UpperFixed& above) {
  const LowerBound lower = AsRational(below);
  const UpperBound upper = AsRational(above);
  const Precise own_error = ldexp(Precise(1), -950);
  EXPECT_TRUE(ToPrecise(lower.value()) <= value + own_error);
  EXPECT_TRUE(ToPrecise(upper.value()) >= value - own_error);
  EXPECT_TRUE((upper.value() - lower.value()) * (Integer(1) << (kEnclosureBits - 2)) <= 1);
}

TEST(Enclosure, OfLogarithms) {
  gmp_randclass random(gmp_randinit_default);
  random.seed(1);
  for (int bits = 1; bits < 700; ++bits) {
    // Next to a power of two, a single step that rounds the wrong way lands on the wrong side.
    const Integer power = Integer(1) << bits;
    for (const Integer& n :
         std::vector<Integer>{power - 1, power, power + 1, random.get_z_bits(bits) + 1}) {
      ExpectEncloses(Log2<Side::kLower>(n), log2(ToPrecise(n)), Log2<Side::kUpper>(n));
    }
  }
}

TEST(Enclosure, WhereTheTableChangesItsEntry) {
  for (int digit = 0; digit < 64; ++digit) {
    Integer edge = Integer(1) << 80;
    for (const int bits : {6, 12, 18, 24}) {
      edge *= (1 << bits) + digit;
      for (const Integer& n : std::vector<Integer>{edge - 1, edge, edge + 1}) {
        ExpectEncloses(Log2<Side::kLower>(n), log2(ToPrecise(n)), Log2<Side::kUpper>(n));
      }
    }
  }
}

TEST(Enclosure, OfEntropies) {
  gmp_randclass random(gmp_randinit_default);
  random.seed(2);
  for (int trial = 0; trial < 1500; ++trial) {
    std::vector<Integer> counts;
    std::vector<WordClass> classes;
    Integer total;
    for (int i = 0; i <= trial % 4; ++i) {
      counts.emplace_back(random.get_z_bits(1 + trial % 5 * trial % 130) + (i == 0 ? 1 : 0));
      classes.push_back({(trial + i) % 3, 0, 0});
      total += counts.back();
    }
    Precise entropy = 0;
    for (size_t i = 0; i < counts.size(); ++i) {
      const Precise p = ToPrecise(Fraction(counts[i], total));
      if (counts[i] > 0) entropy += p * (classes[i].log2_size - log2(p));
    }
    ExpectEncloses(Entropy<Side::kLower>(counts, classes), entropy,
                   Entropy<Side::kUpper>(counts, classes));
  }
}

TEST(Enclosure, OfPowersOfTwoIsExact) {
  EXPECT_EQ(AsRational(Log2<Side::kUpper>(1024)).value(), 10);
  EXPECT_EQ(AsRational(Log2<Side::kLower>(1024)).value(), 10);
}

// Every logarithm is exact here, so no slack hides the direction of the last division.
TEST(Enclosure, OfAnEntropyFinerThanTheUnit) {
  constexpr int kBits = kFractionBits + 10;
  std::vector<Integer> counts = {1};
  for (int bit = 0; bit < kBits; ++bit) counts.emplace_back(Integer(1) << bit);
  ExpectEncloses(Entropy<Side::kLower>(counts), 2 - ldexp(Precise(1), 1 - kBits),
                 Entropy<Side::kUpper>(counts));
}

TEST(Enclosure, OfProducts) {
  EXPECT_EQ(Times(1, 3, LowerFixed(4)).value(), 1);
  EXPECT_EQ(Times(1, 3, LowerFixed(-4)).value(), -2);
  EXPECT_EQ(Times(1, 3, UpperFixed(4)).value(), 2);
}

TEST(Enclosure, NoMassHasNoEntropy) { EXPECT_EQ(Entropy<Side::kUpper>({0, 0}).value(), 0); }

TEST(Enclosure, WhatWouldTurnABoundAroundIsRefused) {
  EXPECT_THROW(Rational(-1) * LowerBound(1), Failure);
  EXPECT_THROW(Times(-1, 1, LowerFixed(1)), Failure);
  EXPECT_THROW(Log2<Side::kLower>(0), Failure);
}

template <class A, class B>
constexpr bool kCanSubtract = requires(A a, B b) {
  a - b;
};
template <class A, class B>
constexpr bool kCanAdd = requires(A a, B b) {
  a + b;
};

static_assert(kCanSubtract<LowerBound, UpperBound> && !kCanSubtract<LowerBound, LowerBound>);
static_assert(kCanAdd<UpperBound, UpperBound> && !kCanAdd<UpperBound, LowerBound>);
static_assert(kCanSubtract<LowerFixed, UpperFixed> && !kCanSubtract<LowerFixed, LowerFixed>);
static_assert(!kCanAdd<LowerFixed, LowerBound>);
static_assert(!std::is_convertible_v<LowerBound, UpperBound>);

}  // namespace
}  // namespace omegabound::verifier
