#include "optimizer/points/sharing.h"

#include <map>

#include "common/limits.h"
#include "optimizer/points/graph.h"

namespace omegabound {
namespace {

// The copies are added after the nodes that they come from, which the light children go on using.
class Copier {
 public:
  Copier(const Solution& solution, Sharing sharing, double least_mass)
      : old_(solution), sharing_(sharing), least_mass_(least_mass), new_(solution) {
    new_.root = CopyChildren(old_.root, 1, true);
    DropUnreachableNodes(new_);
  }

  Solution Take() { return std::move(new_); }

 private:
  // NOLINTNEXTLINE(misc-no-recursion): as deep as the level.
  Regions CopyChildren(Regions regions, double mass, bool at_root) {
    // Root regions that are not images of each other want different things of their children.
    const bool by_region = sharing_ == Sharing::kNone || at_root;
    struct Copy {
      double mass = 0;
      int index = -1;
    };
    std::map<std::pair<int, int>, Copy> copies;
    const auto copy_for = [&](const Solution::Region& region, int child) -> Copy& {
      return copies[{by_region ? region.region : 0, child}];
    };
    for (const Solution::Region& region : regions) {
      for (size_t i = 0; i < region.children.size(); ++i) {
        copy_for(region, region.children[i]).mass += mass * ChildShare(region, i, at_root);
      }
    }
    for (Solution::Region& region : regions) {
      for (int& child : region.children) {
        Copy& copy = copy_for(region, child);
        if (copy.mass < least_mass_) continue;
        if (copy.index < 0) copy.index = CopyNode(child, copy.mass);
        child = copy.index;
      }
    }
    return regions;
  }

  int CopyNode(int index, double mass) {  // NOLINT(misc-no-recursion)
    Solution::Node node = old_.nodes[index];
    if (!node.regions.empty()) {
      blocks_[LevelOf(node.shape)] += static_cast<int64_t>(node.regions.size());
      Heartbeat({"rearranging"});
      CheckSize(old_.program, blocks_);
      node.regions = CopyChildren(std::move(node.regions), mass, false);
    }
    new_.nodes.push_back(std::move(node));
    return static_cast<int>(new_.nodes.size()) - 1;
  }

  const Solution& old_;
  Sharing sharing_;
  double least_mass_;
  Solution new_;
  BlocksByLevel blocks_ = BlocksByLevel(limits::kHighestLevel + 1);
};

}  // namespace

Solution Unshare(const Solution& solution, Sharing sharing, double least_mass) {
  return sharing == Sharing::kKeep ? solution : Copier(solution, sharing, least_mass).Take();
}

}  // namespace omegabound
