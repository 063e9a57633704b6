#include "verifier/logarithm.h"

#include <mpfr.h>

#include <algorithm>
#include <array>

#include "verifier/require.h"

namespace omegabound::verifier {
namespace {

// Enough for both bounds of a block's y, the two halves of its alpha, and the usual totals.
constexpr size_t kRemembered = 1021;

mpfr_rnd_t Towards(Side side) { return side == Side::kLower ? MPFR_RNDD : MPFR_RNDU; }

// One for each thread.
class Logarithms {
 public:
  Logarithms() {
    for (const Side side : {Side::kLower, Side::kUpper}) {
      mpfr_init2(Unit(side), kPrecision);
      mpfr_const_log2(Unit(side), Towards(Opposite(side)));
      mpfr_ui_div(Unit(side), 1, Unit(side), Towards(side));
      mpfr_mul_2ui(Unit(side), Unit(side), kFractionBits, MPFR_RNDN);  // Exact.
    }
  }
  Logarithms(const Logarithms&) = delete;
  Logarithms& operator=(const Logarithms&) = delete;
  ~Logarithms() {
    for (auto& unit : units_) mpfr_clear(&unit);
    mpfr_free_cache2(MPFR_FREE_LOCAL_CACHE);
  }

  // log2(n) * 2^kFractionBits. Valid until the next call.
  const Integer& Of(const Integer& n, Side side) {
    Require(n > 0, "internal", "verifier", "took the logarithm of a number that is not positive");
    Enclosure& known = remembered_[mpz_fdiv_ui(n.get_mpz_t(), kRemembered)];
    if (known.n != n) Enclose(n, known);
    return side == Side::kLower ? known.lower : known.upper;
  }

 private:
  struct Enclosure {
    Integer n, lower, upper;
  };

  // 2^kFractionBits / ln 2.
  mpfr_ptr Unit(Side side) { return &units_.at(static_cast<size_t>(side)); }

  // With n = m * 2^exponent and 1 <= m < 2, so that ln m is not negative. One logarithm gives both
  // bounds: MPFR rounds it correctly, so the next number up is above it.
  void Enclose(const Integer& n, Enclosure& result) {
    const auto exponent = static_cast<mpfr_exp_t>(mpz_sizeinbase(n.get_mpz_t(), 2)) - 1;
    MPFR_DECL_INIT(log, kPrecision);
    MPFR_DECL_INIT(term, kPrecision);
    const auto convert = [&](Side side, Integer& bound) {
      mpfr_mul(term, log, Unit(side), Towards(side));
      mpfr_get_z(bound.get_mpz_t(), term, Towards(side));
      AddProduct(bound, exponent, one_);
    };
    const bool m_was_cut = mpfr_set_z_2exp(term, n.get_mpz_t(), -exponent, MPFR_RNDD) != 0;
    const bool log_was_cut = mpfr_log(log, term, MPFR_RNDD) != 0;
    convert(Side::kLower, result.lower);
    if (log_was_cut) mpfr_nextabove(log);
    if (m_was_cut) {  // By less than its last place; and from 1 on, the slope of ln is at most 1.
      mpfr_set_ui_2exp(term, 1, 1 - kPrecision, MPFR_RNDN);  // Exact.
      mpfr_add(log, log, term, MPFR_RNDU);
    }
    convert(Side::kUpper, result.upper);
    result.n = n;
  }

  Integer one_ = Integer(1) << kFractionBits;
  std::array<__mpfr_struct, 2> units_{};
  std::vector<Enclosure> remembered_ = std::vector<Enclosure>(kRemembered);
};

Logarithms& ThisThreadsLogarithms() {
  thread_local Logarithms logarithms;
  return logarithms;
}

}  // namespace

template <Side side>
Fixed<side> Log2(const Integer& n) {
  return Fixed<side>(ThisThreadsLogarithms().Of(n, side));
}

// With N the total, N * H = N log N - (the sum of n log n) + (the sum of n log size).
template <Side side>
Fixed<side> Entropy(const std::vector<Integer>& counts, std::span<const WordClass> classes) {
  Integer total;
  Integer sum;
  for (size_t i = 0; i < counts.size(); ++i) {
    total += counts[i];
    if (!classes.empty()) AddProduct(sum, classes[i].log2_size, counts[i]);
  }
  if (total == 0) return {};
  sum <<= kFractionBits;
  // If one count is the total, the logarithms cancel.
  if (std::find(counts.begin(), counts.end(), total) == counts.end()) {
    Logarithms& logs = ThisThreadsLogarithms();
    mpz_addmul(sum.get_mpz_t(), total.get_mpz_t(), logs.Of(total, side).get_mpz_t());
    for (const Integer& n : counts) {
      if (n != 0)
        mpz_submul(sum.get_mpz_t(), n.get_mpz_t(), logs.Of(n, Opposite(side)).get_mpz_t());
    }
  }
  return Fixed<side>(Divide(std::move(sum), total, side));
}

template LowerFixed Log2(const Integer&);
template UpperFixed Log2(const Integer&);
template LowerFixed Entropy(const std::vector<Integer>&, std::span<const WordClass>);
template UpperFixed Entropy(const std::vector<Integer>&, std::span<const WordClass>);

}  // namespace omegabound::verifier
