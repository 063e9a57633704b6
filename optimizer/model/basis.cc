#include "optimizer/model/basis.h"

#include <algorithm>
#include <numeric>

#include "common/failure.h"

namespace omegabound {
namespace {

// No product of two such entries overflows. Real points stay below a few hundred.
constexpr int64_t kLargestRowEntry = int64_t{1} << 30;

// Makes row[column] zero, and leaves the row in whole numbers with no common factor.
void Eliminate(std::vector<int64_t>& row, const std::vector<int64_t>& pivot, int column) {
  const int64_t factor = row[column];
  int64_t common = 0;
  for (size_t j = 0; j < row.size(); ++j) {
    row[j] = row[j] * pivot[column] - factor * pivot[j];
    if (common != 1 && row[j] != 0) common = std::gcd(common, row[j]);
  }
  for (int64_t& entry : row) {
    if (common > 1) entry /= common;
    if (std::abs(entry) > kLargestRowEntry) Fail("a maximum entropy is too ill-conditioned");
  }
}

}  // namespace

// Gauss-Jordan elimination, with an identity matrix alongside to record the combinations.
Basis::Basis(const Marginals& marginals, const std::vector<int>& order) {
  const auto count = static_cast<ptrdiff_t>(marginals.entries.size());
  const auto constraints = static_cast<ptrdiff_t>(marginals.sizes.size());
  std::vector<std::vector<int64_t>> matrix(constraints, std::vector<int64_t>(count + constraints));
  for (ptrdiff_t k = 0; k < count; ++k) {
    for (const int marginal : marginals.entries[k].marginal) matrix[marginal][k] = 1;
  }
  for (ptrdiff_t f = 0; f < constraints; ++f) matrix[f][count + f] = 1;

  auto next = matrix.begin();
  for (const int k : order) {
    const auto found =
        std::find_if(next, matrix.end(), [&](const auto& row) { return row[k] != 0; });
    if (found == matrix.end()) continue;
    std::iter_swap(next, found);
    std::vector<int64_t>& pivot = *next++;
    if (pivot[k] < 0) std::transform(pivot.begin(), pivot.end(), pivot.begin(), std::negate<>());
    for (std::vector<int64_t>& row : matrix) {
      if (&row != &pivot && row[k] != 0) Eliminate(row, pivot, k);
    }
    rows.push_back({k, 1, {}, {}});
  }
  for (size_t b = 0; b < rows.size(); ++b) {
    rows[b].denominator = matrix[b][rows[b].entry];
    rows[b].by_constraint.assign(matrix[b].begin() + count, matrix[b].end());
    matrix[b].resize(count);
    rows[b].by_entry = std::move(matrix[b]);
  }
}

bool MarginalsDetermine(const Marginals& marginals) {
  if (marginals.entries.size() > marginals.sizes.size()) return false;
  std::vector<int> order(marginals.entries.size());
  std::iota(order.begin(), order.end(), 0);
  return Basis(marginals, order).rows.size() == order.size();
}

}  // namespace omegabound
