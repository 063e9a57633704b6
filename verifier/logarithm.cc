#include "verifier/logarithm.h"

#include <mpfr.h>

#include <algorithm>
#include <array>
#include <climits>

#include "verifier/require.h"

namespace omegabound::verifier {
namespace {

// Every step below grows with its arguments and rounds down, so each result is a lower bound.
constexpr mpfr_rnd_t kDown = MPFR_RNDD;
constexpr int kPrecision = 96;
// A logarithm takes fewer than 16 such steps, and each loses less than 2^(2 - kPrecision) bits.
static_assert(kEnclosureBits == kPrecision - 2 - 4);

// MPFR is several times quicker near 1. So an argument is first divided by its leading bits, a few
// at a time, whose logarithms are in this table.
constexpr int kStages = 4;
constexpr int kStageBits = 6;
constexpr int kLeadingBits = 32;
constexpr int kDivisorBits = kStageBits * kStages * (kStages + 1) / 2;
static_assert(ULONG_MAX >> kDivisorBits > 1, "mpfr_div_ui must take the whole divisor");

class Table {
 public:
  Table() {
    mpfr_init2(&log2_e, kPrecision);
    mpfr_set_ui(&log2_e, 1, MPFR_RNDN);  // Exact.
    mpfr_exp(&log2_e, &log2_e, kDown);
    mpfr_log2(&log2_e, &log2_e, kDown);
    for (int stage = 0; stage < kStages; ++stage) {
      for (int digit = 0; digit < 1 << kStageBits; ++digit) {
        mpfr_ptr entry = &ln[stage][digit];
        mpfr_init2(entry, kPrecision);
        mpfr_set_ui_2exp(entry, digit, -kStageBits * (stage + 1), MPFR_RNDN);  // Exact.
        mpfr_log1p(entry, entry, kDown);
      }
    }
  }

  __mpfr_struct log2_e{};
  // ln(1 + digit / 2^(kStageBits * (stage + 1))).
  std::array<std::array<__mpfr_struct, 1 << kStageBits>, kStages> ln{};
};

// log2(m) * 2^kFractionBits, where n = m * 2^exponent and 1 <= m < 2.
void Log2OfMantissa(const Integer& n, int64_t exponent, Integer& result) {
  static const Table& table = *new Table;  // Never freed, since threads may outlast main.
  MPFR_DECL_INIT(m, kPrecision);
  MPFR_DECL_INIT(sum, kPrecision);
  MPFR_DECL_INIT(term, kPrecision);
  result = (n << kLeadingBits) >> exponent;
  uint64_t rest = result.get_ui();  // From below, so that divisor <= m * 2^kDivisorBits.
  uint64_t divisor = 1;
  mpfr_set_zero(sum, 1);
  for (int stage = 0; stage < kStages; ++stage) {
    const int bits = kStageBits * (stage + 1);
    const uint64_t leading = rest >> (kLeadingBits - bits);
    mpfr_add(sum, sum, &table.ln[stage].at(leading - (1U << bits)), kDown);
    rest = (rest << bits) / leading;
    divisor *= leading;
  }
  mpfr_set_z_2exp(m, n.get_mpz_t(), kDivisorBits - exponent, kDown);
  mpfr_div_ui(m, m, divisor, kDown);
  mpfr_sub_ui(m, m, 1, MPFR_RNDN);  // Exact.
  mpfr_log1p(term, m, kDown);
  mpfr_add(sum, sum, term, kDown);
  mpfr_mul(sum, sum, &table.log2_e, kDown);
  mpfr_mul_2ui(sum, sum, kFractionBits, MPFR_RNDN);  // Exact.
  mpfr_get_z(result.get_mpz_t(), sum, kDown);
}

// One for each thread. It remembers a few, since y needs both bounds, palindromes have each entry
// twice, and most totals are the same.
class Logarithms {
 public:
  ~Logarithms() { mpfr_free_cache2(MPFR_FREE_LOCAL_CACHE); }

  // log2(n) * 2^kFractionBits. Valid until the next call.
  const Integer& Of(const Integer& n, Side side) {
    Require(n > 0, "internal", "verifier", "took the logarithm of a number that is not positive");
    const auto exponent = static_cast<int64_t>(mpz_sizeinbase(n.get_mpz_t(), 2)) - 1;
    const mp_bitcnt_t twos = mpz_scan1(n.get_mpz_t(), 0);
    Enclosure& known = remembered_[mpz_getlimbn(n.get_mpz_t(), twos / GMP_NUMB_BITS) % kRemembered];
    if (known.n != n) {
      known.n = n;
      Log2OfMantissa(n, exponent, known.lower);
      AddProduct(known.lower, exponent, one_);
      const bool is_exact = static_cast<int64_t>(twos) == exponent;
      known.upper = known.lower;
      if (!is_exact) known.upper += 1U << (kFractionBits - kEnclosureBits);
    }
    return side == Side::kLower ? known.lower : known.upper;
  }

 private:
  struct Enclosure {
    Integer n, lower, upper;
  };
  static constexpr size_t kRemembered = 1021;

  Integer one_ = Integer(1) << kFractionBits;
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
