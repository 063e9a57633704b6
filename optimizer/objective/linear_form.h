// Linear forms in the evaluator's sums, and the form of each total that an assembly can name.
#pragma once

#include <numeric>
#include <vector>

#include "common/math/assembly.h"
#include "optimizer/model/layout.h"

namespace omegabound {

// A coefficient for each of the evaluator's sums: by tally, and then by value.
using LinearForm = std::vector<double>;

inline double Dot(const LinearForm& form, const std::vector<double>& sums) {
  return std::inner_product(form.begin(), form.end(), sums.begin(), 0.0);
}

inline void AddScaled(LinearForm& form, double scale, const LinearForm& term) {
  for (size_t i = 0; i < form.size(); ++i) form[i] += scale * term[i];
}

// Of a branch, but for its constant. The evaluator has one value for level 2, which holds
// kLeavesByRole where the program's leaves choose roles, and else kLeavesByAxis.
LinearForm FormOf(const Layout& layout, const Branch& branch);
LinearForm FormOf(const Layout& layout, const TreeTotal& total);

}  // namespace omegabound
