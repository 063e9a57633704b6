#include "common/math/assembly.h"

#include <cstdlib>

#include "absl/strings/str_cat.h"

namespace omegabound {

namespace {

std::string NameOfTotal(const TreeTotal& total, const std::string& region) {
  const std::string level =
      total.level == TreeTotal::kRootLevel ? "root" : std::to_string(total.level);
  switch (total.kind) {
    case TreeTotal::Kind::kRoot:
      return absl::StrCat("root[", region, "][", total.index, "]");
    case TreeTotal::Kind::kLevel:
      return absl::StrCat("level[", level, "][", region, "][", total.index, "]");
    case TreeTotal::Kind::kLeavesByAxis:
      return absl::StrCat("leaves_axis[", total.index, "]");
    case TreeTotal::Kind::kLeavesByRole:
      return absl::StrCat("leaves_role[", total.index, "]");
    case TreeTotal::Kind::kSize:
      return absl::StrCat("size[", total.index, "]");
    case TreeTotal::Kind::kMarginal:
      return absl::StrCat("marginal[", level, "][", region, "][", total.index, "]");
    case TreeTotal::Kind::kPenalty:
      return absl::StrCat("penalty[", level, "][", region, "]");
  }
  std::abort();
}

}  // namespace

std::string TreeTotal::Name() const { return NameOfTotal(*this, std::to_string(region)); }

std::string TreeTotal::NameInAnyRegion() const { return NameOfTotal(*this, "*"); }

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
  }
  std::vector<int> levels_of_blocks = {TreeTotal::kRootLevel};
  for (int inner = 3; inner <= level; ++inner) levels_of_blocks.push_back(inner);
  for (const int own : levels_of_blocks) {
    for (int region = 1; region <= kRegionCount; ++region) {
      totals.push_back(TreeTotal::Penalty(own, region));
      for (int role = 0; role < 3; ++role) {
        totals.push_back(own == TreeTotal::kRootLevel ? TreeTotal::Root(region, role)
                                                      : TreeTotal::Level(own, region, role));
        totals.push_back(TreeTotal::Marginal(own, region, role));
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
