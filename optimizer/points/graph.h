// Walking a solution's graph.
#pragma once

#include <vector>

#include "common/work/watch.h"
#include "solution/solution.h"

namespace omegabound {

using Regions = std::vector<Solution::Region>;

// Scales positive numbers to sum to 1.
void Rescale(std::vector<double>& values);
void RescaleWeights(Regions& regions);

// The share of its parent's mass that a region gives child i.
double ChildShare(const Solution::Region& region, size_t i, bool at_root);

// The mass of each node: the sum over all that point to it.
std::vector<double> Masses(const Solution& solution);

// Calls visit(regions, at_root) for the root, then for each inner node.
template <class Point, class Visit>
void ForEachParent(Point& solution, const Visit& visit) {
  visit(solution.root, true);
  for (auto& node : solution.nodes) {
    if (node.regions.empty()) continue;
    Heartbeat({"rearranging"});
    visit(node.regions, false);
  }
}

void DropUnreachableNodes(Solution& solution);

// Indexed by level, without the root's.
using BlocksByLevel = std::vector<int64_t>;
BlocksByLevel CountBlocksByLevel(const Solution& solution);
int64_t Total(const BlocksByLevel& blocks);

// Fails if a search with that many blocks would write a file past the limits of our own readers.
void CheckSize(const Program& program, const BlocksByLevel& blocks);

}  // namespace omegabound
