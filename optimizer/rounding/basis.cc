#include "optimizer/rounding/basis.h"

#include <algorithm>

namespace omegabound {

// Gauss-Jordan elimination, with an identity matrix alongside to record the combinations.
Basis::Basis(const Marginals& marginals, const std::vector<int>& order) {
  const auto count = static_cast<ptrdiff_t>(marginals.entries.size());
  const auto constraints = static_cast<ptrdiff_t>(marginals.sizes.size());
  std::vector<std::vector<Rational>> matrix(constraints,
                                            std::vector<Rational>(count + constraints));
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
    std::vector<Rational>& pivot = *next++;
    const Rational scale = pivot[k];
    for (Rational& entry : pivot) {
      if (entry != 0) entry /= scale;
    }
    for (std::vector<Rational>& row : matrix) {
      if (&row == &pivot || row[k] == 0) continue;
      const Rational factor = row[k];
      for (size_t j = 0; j < row.size(); ++j) {
        if (pivot[j] != 0) row[j] -= factor * pivot[j];
      }
    }
    entries.push_back(k);
  }
  for (auto row = matrix.begin(); row != next; ++row) {
    combinations.emplace_back(row->begin() + count, row->end());
    row->resize(count);
    rows.push_back(std::move(*row));
  }
}

}  // namespace omegabound
