#include "optimizer/rounding/exact_y.h"

#include <Eigen/Cholesky>
#include <algorithm>
#include <cmath>
#include <numeric>

#include "optimizer/model/counting.h"

namespace omegabound {
namespace {

using Real = long double;
using Vector = Eigen::Matrix<Real, Eigen::Dynamic, 1>;
using Matrix = Eigen::Matrix<Real, Eigen::Dynamic, Eigen::Dynamic>;

constexpr int kSinkhornSweeps = 40;
constexpr int kBases = 60;
constexpr int kNewtonStepsPerBasis = 10;
constexpr Real kConverged = 1e-13L;  // The step that is this small leaves its square.
constexpr Real kLargestGrowth = 1.5L;
constexpr Real kRidge = 1e-17L;
// A basis stays while nothing that depends on one of its entries is this much larger than it.
constexpr Real kBasisSlack = 100;
constexpr int kSignificantDigits = 17;
// Keeps y's denominator within the limit on digits.
constexpr Real kLeastMass = 1e-300L;

Real ToReal(const Rational& x) {
  const double high = x.get_d();
  if (x.get_den() == 1 && x.get_num().fits_sint_p()) return static_cast<Real>(high);
  return static_cast<Real>(high) + static_cast<Real>(Rational(x - high).get_d());
}

Rational ToDecimal(Real x) {
  x = std::max(x, kLeastMass);
  const int places = kSignificantDigits - 1 - static_cast<int>(std::floor(std::log10(x)));
  const int64_t digits = std::llround(x * std::pow(10.0L, places));
  return Fraction(digits, PowerOfTen(places));
}

// A first guess, good enough to order the entries.
Vector Sinkhorn(const Marginals& marginals, const std::vector<Rational>& alpha) {
  const int count = Size(alpha);
  Vector target = Vector::Zero(Size(marginals.sizes));
  Vector y(count);
  for (int k = 0; k < count; ++k) {
    y[k] = marginals.entries[k].size;
    for (const int marginal : marginals.entries[k].marginal) target[marginal] += ToReal(alpha[k]);
  }
  Vector sums(target.size());
  for (int step = 0; step < 3 * kSinkhornSweeps; ++step) {
    const auto marginal_of = [&](int k) { return marginals.entries[k].marginal[step % 3]; };
    sums.setZero();
    for (int k = 0; k < count; ++k) sums[marginal_of(k)] += y[k];
    for (int k = 0; k < count; ++k) y[k] *= target[marginal_of(k)] / sums[marginal_of(k)];
  }
  return y;
}

Basis LargestFirst(const Marginals& marginals, const Vector& y) {
  std::vector<int> order(y.size());
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(), [&](int a, int b) { return y[a] > y[b]; });
  return {marginals, order};
}

std::vector<Rational> RowSums(const Basis& basis, const std::vector<Rational>& masses) {
  std::vector<Rational> sums;
  for (const std::vector<Rational>& row : basis.rows) {
    Rational& sum = sums.emplace_back();
    for (size_t k = 0; k < row.size(); ++k) {
      if (row[k] != 0) sum += row[k] * masses[k];
    }
  }
  return sums;
}

// Newton's method on the dual, with the logarithms of the basis entries as its variables.
// Returns whether it converged, with the basis still a good one.
bool Refine(const Marginals& marginals, const Basis& basis, const std::vector<Rational>& targets,
            Vector& y) {
  const int rank = Size(basis.entries);
  Matrix rows(rank, y.size());
  Vector target(rank);
  Vector sizes(y.size());
  Vector logs(rank);
  for (int k = 0; k < y.size(); ++k) sizes[k] = marginals.entries[k].size;
  for (int b = 0; b < rank; ++b) {
    for (int k = 0; k < y.size(); ++k) rows(b, k) = ToReal(basis.rows[b][k]);
    target[b] = ToReal(targets[b]);
    logs[b] = std::log(y[basis.entries[b]] / sizes[basis.entries[b]]);
  }
  bool converged = false;
  for (int round = 0;; ++round) {
    y = (rows.transpose().lazyProduct(logs)).array().exp() * sizes.array();
    if (converged || round == kNewtonStepsPerBasis) break;
    const Vector scale = rows.cwiseAbs2().lazyProduct(y).cwiseSqrt().cwiseInverse();
    const Matrix scaled = scale.asDiagonal() * rows * y.cwiseSqrt().asDiagonal();
    Matrix hessian = scaled.lazyProduct(scaled.transpose());
    hessian.diagonal().array() += kRidge;
    const Vector residual = scale.cwiseProduct(target - rows.lazyProduct(y));
    const Vector step = scale.cwiseProduct(hessian.ldlt().solve(residual));
    const Vector growth = rows.transpose().lazyProduct(step);
    logs += step * (kLargestGrowth / std::max(kLargestGrowth, growth.cwiseAbs().maxCoeff()));
    converged = growth.cwiseAbs().maxCoeff() < kConverged;
  }
  for (int b = 0; b < rank; ++b) {
    const Real largest = rows.row(b).transpose().cwiseAbs().cwiseProduct(y).maxCoeff();
    converged = converged && largest < kBasisSlack * y[basis.entries[b]];
  }
  return converged;
}

}  // namespace

ExactY FindExactY(const Marginals& marginals, const std::vector<Rational>& alpha) {
  Vector y = Sinkhorn(marginals, alpha);
  for (int attempt = 1; attempt <= kBases && y.allFinite(); ++attempt) {
    Basis basis = LargestFirst(marginals, y);
    if (basis.entries.size() == alpha.size()) return {std::move(basis), alpha};
    const std::vector<Rational> targets = RowSums(basis, alpha);
    if (!Refine(marginals, basis, targets, y)) continue;

    // The other entries are rounded; the basis takes up what is left of each marginal.
    std::vector<Rational> masses;
    for (const Real mass : y) masses.push_back(ToDecimal(mass));
    const std::vector<Rational> sums = RowSums(basis, masses);
    for (size_t b = 0; b < sums.size(); ++b) masses[basis.entries[b]] += targets[b] - sums[b];
    if (*std::min_element(masses.begin(), masses.end()) > 0) return {std::move(basis), masses};
  }
  y.resize(Size(alpha));
  for (int k = 0; k < Size(alpha); ++k) y[k] = ToReal(alpha[k]);
  return {LargestFirst(marginals, y), alpha};
}

}  // namespace omegabound
