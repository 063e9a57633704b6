#include "optimizer/rounding/witness.h"

#include <algorithm>
#include <boost/multiprecision/mpfr.hpp>

#include "common/mpfr_cache.h"
#include "optimizer/rounding/exact_y.h"

namespace omegabound {
namespace {

// So far beyond a unit of the denominator that one spare unit in epsilon covers its error.
using Precise = boost::multiprecision::number<
    boost::multiprecision::mpfr_float_backend<36, boost::multiprecision::allocate_stack>,
    boost::multiprecision::et_off>;

Precise ToPrecise(const Rational& x) {
  Precise result;
  mpfr_set_q(result.backend().data(), x.get_mpq_t(), MPFR_RNDN);
  return result;
}

Integer Nearest(const Precise& x) {
  Integer result;
  mpfr_get_z(result.get_mpz_t(), x.backend().data(), MPFR_RNDN);
  return result;
}

}  // namespace

Certificate::Witness MakeWitness(const std::vector<Shape>& domain,
                                 const std::vector<Integer>& alpha, const Integer& denominator) {
  FreeMpfrCacheAtThreadExit();
  // The shapes of a whole level have no mirror image, even where the root's alpha reads as one.
  const bool is_level = domain.size() == ShapesOfLevel(LevelOf(domain.front())).size();
  const Marginals marginals(domain,
                            !is_level && std::equal(alpha.begin(), alpha.end(), alpha.rbegin()));
  std::vector<Rational> masses(marginals.entries.size());
  for (size_t i = 0; i < domain.size(); ++i) {
    masses[marginals.entry_of_shape[i]] += Fraction(alpha[i], denominator);
  }
  auto [basis, y] = FindExactY(marginals, masses);

  Certificate::Witness witness;
  witness.y_denominator = denominator;
  std::vector<Precise> logs;  // In bits, and in units of the denominator.
  const Precise unit = ToPrecise(denominator);
  for (size_t k = 0; k < y.size(); ++k) {
    y[k] /= marginals.entries[k].size;
    witness.y_denominator = lcm(witness.y_denominator, y[k].get_den());
    logs.push_back(log2(ToPrecise(y[k])) * unit);
  }
  for (const int k : marginals.entry_of_shape) {
    witness.y.emplace_back(y[k].get_num() * (witness.y_denominator / y[k].get_den()));
  }

  // The multipliers that are exact on the basis. They need no constant: lambda0 stays 0.
  std::vector<Integer> lambda;
  for (size_t f = 0; f < marginals.sizes.size(); ++f) {
    Precise sum = 0;
    for (size_t b = 0; b < basis.entries.size(); ++b) {
      const Rational& factor = basis.combinations[b][f];
      if (factor != 0) sum += ToPrecise(factor) * logs[basis.entries[b]];
    }
    lambda.push_back(Nearest(sum));
  }
  for (const int axis : {kX, kY, kZ}) {
    for (const int f : marginals.marginal_of_value[axis]) witness.lambda[axis].push_back(lambda[f]);
  }
  for (size_t k = 0; k < y.size(); ++k) {
    Integer residual = Nearest(logs[k]);
    for (const int f : marginals.entries[k].marginal) residual -= lambda[f];
    witness.epsilon = std::max<Integer>(witness.epsilon, abs(residual) + 1);
  }
  return witness;
}

}  // namespace omegabound
