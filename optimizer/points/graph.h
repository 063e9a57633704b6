// Walking a solution's graph.
#pragma once

#include <vector>

#include "common/solution.h"

namespace omegabound {

using Regions = std::vector<Solution::Region>;

// Where the root is treated as one more node, it has this shape.
inline constexpr Shape kRootShape = {0, 0, 0};

// The shapes of a node's children, in a program of this level.
inline const std::vector<Shape>& ChildShapes(int level, Shape shape) {
  return shape == kRootShape ? ShapesOfLevel(level) : Splits(shape);
}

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
    if (!node.regions.empty()) visit(node.regions, false);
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
