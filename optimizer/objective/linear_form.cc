#include "optimizer/objective/linear_form.h"

#include <algorithm>
#include <cstdlib>
#include <map>

#include "optimizer/model/counting.h"
#include "solution/json_real.h"

namespace omegabound {
namespace {

int RoleOfAxis(int region, int axis) {
  const Permutation& axes = AxesByRole(region);
  return static_cast<int>(std::find(axes.begin(), axes.end(), axis) - axes.begin());
}

// Which of a tally's values counts in a total, if the tally's blocks are in this region.
std::optional<int> ValueInTotal(const TreeTotal& total, int level, int region, int root_level) {
  switch (total.kind) {
    case TreeTotal::Kind::kRoot:
      if (level != root_level || region != total.region) return std::nullopt;
      return kernels::kRetained + total.index;
    case TreeTotal::Kind::kLevel:
      if (level != total.level || region != total.region) return std::nullopt;
      return kernels::kRetained + total.index;
    case TreeTotal::Kind::kLeavesByAxis:
      return kernels::kLevel2 + RoleOfAxis(region, total.index);
    case TreeTotal::Kind::kLeavesByRole:
      return kernels::kLevel2 + total.index;
    case TreeTotal::Kind::kSize:
      return kernels::kMatrixSize + RoleOfAxis(region, total.index);
  }
  std::abort();
}

}  // namespace

// A point lists one of each set of images, with the mass of them all. So in the whole tree, each
// image of a tally has an equal share of its sums. The shares add up exactly, so that six sixths
// make 1.
LinearForm FormOf(const Layout& layout, const Branch& branch) {
  const std::vector<Permutation> group = Group(layout.program.axes);
  std::map<int, Rational> exact;
  for (int tally = 0; tally < Size(layout.tallies); ++tally) {
    const auto [level, region] = layout.tallies[tally];
    for (const Permutation& g : group) {
      const int image = ImageOfRegion(g, region);
      for (const auto& [total, coefficient] : branch.multiples) {
        const std::optional<int> value =
            ValueInTotal(total, level, image, layout.program.level + 1);
        if (value) exact[SumIndex(tally, *value)] += coefficient;
      }
    }
  }
  LinearForm form(layout.tallies.size() * kernels::kValueCount);
  for (const auto& [index, sum] : exact) {
    form[index] = NearestDouble(sum / Size(group)) / branch.divisor.get_d();
  }
  return form;
}

LinearForm FormOf(const Layout& layout, const TreeTotal& total) {
  return FormOf(layout, Branch{{{total}}});
}

}  // namespace omegabound
