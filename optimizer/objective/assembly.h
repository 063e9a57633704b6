// The last step of a theorem: which minima of the evaluator's sums make E_total and M_total.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "common/parts.h"
#include "optimizer/model/layout.h"

namespace omegabound {

// Coefficients, by tally and value.
using LinearForm = std::vector<double>;

double Dot(const LinearForm& form, const std::vector<double>& sums);
void AddScaled(LinearForm& form, double scale, const LinearForm& term);

struct Minimum {
  std::string name;
  bool is_matrix_size;  // Else it counts in E_total.
  double scale;
  std::vector<LinearForm> branches;
  std::vector<double> offsets = {};  // If there are any, a constant for each branch.
  // To explain it by. For each branch as the theorem has it, the one here; empty if they are the
  // same.
  std::vector<int> written = {};
  int region = 0;
};

class Assembly {
 public:
  static std::unique_ptr<Assembly> For(const Layout& layout);
  virtual ~Assembly() = default;

  virtual std::vector<Minimum> Minima() const = 0;
  // Fills in the parts between E_G and M_total, from sums in bits.
  virtual void Describe(const std::vector<double>& sums, Parts<double>& parts) const = 0;

  // The sum of a kind of value over the blocks that give `axis` their role, averaged over images.
  LinearForm OfAxis(kernels::Slot kind, int axis) const;
  LinearForm OfTally(int tally, int value) const;

 protected:
  explicit Assembly(const Layout& layout) : layout_(layout) {}

  Minimum OverRoles(int tally) const;

  const Layout& layout_;
};

}  // namespace omegabound
