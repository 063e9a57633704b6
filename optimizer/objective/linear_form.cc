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

struct SignedValue {
  int value;
  int sign = 1;
};

// Which of a tally's values make up a total, if the tally's blocks are of this level and region.
std::vector<SignedValue> ValuesInTotal(const TreeTotal& total, int level, int region) {
  const bool is_of_other_blocks =
      total.region > 0 && (level != total.level || region != total.region);
  if (is_of_other_blocks) return {};
  switch (total.kind) {
    case TreeTotal::Kind::kRoot:
    case TreeTotal::Kind::kLevel:
      return {{kernels::kRetained + total.index}};
    case TreeTotal::Kind::kLeavesByAxis:
      return {{kernels::kLevel2 + RoleOfAxis(region, total.index)}};
    case TreeTotal::Kind::kLeavesByRole:
      return {{kernels::kLevel2 + total.index}};
    case TreeTotal::Kind::kSize:
      return {{kernels::kMatrixSize + RoleOfAxis(region, total.index)}};
    case TreeTotal::Kind::kMarginal:
      return {{kernels::kMarginalEntropy + total.index}};
    case TreeTotal::Kind::kPenalty:  // The first role retains its marginal's entropy, less P.
      return {{kernels::kMarginalEntropy}, {kernels::kRetained, -1}};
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
    const auto [tally_level, region] = layout.tallies[tally];
    const int level = tally_level > layout.program.level ? TreeTotal::kRootLevel : tally_level;
    for (const Permutation& g : group) {
      const int image = ImageOfRegion(g, region);
      for (const auto& [total, coefficient] : branch.multiples) {
        for (const auto& [value, sign] : ValuesInTotal(total, level, image)) {
          exact[layout.SumIndex(tally, value)] += sign * coefficient;
        }
      }
    }
  }
  LinearForm form(layout.SumCount());
  for (const auto& [index, sum] : exact) {
    form[index] = NearestDouble(sum / Size(group)) / branch.divisor.get_d();
  }
  return form;
}

LinearForm FormOf(const Layout& layout, const TreeTotal& total) {
  return FormOf(layout, Branch{{{total}}});
}

}  // namespace omegabound
