#include "common/math/assembly.h"

#include <cstdlib>

#include "absl/strings/str_cat.h"

namespace omegabound {

std::string TreeTotal::Name() const {
  switch (kind) {
    case Kind::kRoot:
      return absl::StrCat("root[", region, "][", index, "]");
    case Kind::kLevel:
      return absl::StrCat("level[", level, "][", region, "][", index, "]");
    case Kind::kLeavesByAxis:
      return absl::StrCat("leaves_axis[", index, "]");
    case Kind::kLeavesByRole:
      return absl::StrCat("leaves_role[", index, "]");
    case Kind::kSize:
      return absl::StrCat("size[", index, "]");
  }
  std::abort();
}

// A permutation turns a region into another and an axis into another. It leaves roles as they are.
TreeTotal TreeTotal::Image(const Permutation& g) const {
  TreeTotal image = *this;
  if (region > 0) image.region = ImageOfRegion(g, region);
  if (kind == Kind::kLeavesByAxis || kind == Kind::kSize) image.index = g[index];
  return image;
}

std::vector<TreeTotal> AllTotals(int level) {
  std::vector<TreeTotal> totals;
  for (int index = 0; index < 3; ++index) {
    totals.push_back(TreeTotal::Size(index));
    totals.push_back(TreeTotal::LeavesByAxis(index));
    totals.push_back(TreeTotal::LeavesByRole(index));
    for (int region = 1; region <= kRegionCount; ++region) {
      totals.push_back(TreeTotal::Root(region, index));
      for (int inner = 3; inner <= level; ++inner) {
        totals.push_back(TreeTotal::Level(inner, region, index));
      }
    }
  }
  return totals;
}

bool Assembly::Uses(TreeTotal::Kind kind) const {
  for (const Formula* formula : {&e_total, &m_total}) {
    for (const Minimum& minimum : *formula) {
      for (const Branch& branch : minimum.branches) {
        for (const Branch::Multiple& multiple : branch.multiples) {
          if (multiple.total.kind == kind) return true;
        }
      }
    }
  }
  return false;
}

}  // namespace omegabound
