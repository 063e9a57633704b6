#include "optimizer/points/symmetry.h"

#include <cmath>

#include "optimizer/points/graph.h"
#include "solution/orbits.h"

namespace omegabound {
namespace {

void PermuteRegions(Regions& regions, const Permutation& g, const std::vector<Shape>& domain,
                    const std::vector<Shape>& image_domain) {
  for (Solution::Region& region : regions) {
    const Solution::Region old = region;
    region.region = ImageOfRegion(g, old.region);
    for (size_t i = 0; i < domain.size(); ++i) {
      const int image = IndexOf(image_domain, ImageOfShape(g, domain[i]));
      region.alpha[image] = old.alpha[i];
      region.children[image] = old.children[i];
    }
  }
}

}  // namespace

Solution Permuted(Solution solution, const Permutation& g) {
  const std::vector<Shape>& shapes = ShapesOfLevel(solution.program.level);
  PermuteRegions(solution.root, g, shapes, shapes);
  for (Solution::Node& node : solution.nodes) {
    const Shape old = node.shape;
    node.shape = ImageOfShape(g, old);
    if (!node.regions.empty()) PermuteRegions(node.regions, g, Splits(old), Splits(node.shape));
    if (!node.beta.empty() && g[FirstNonzeroAxis(old)] != FirstNonzeroAxis(node.shape)) {
      const auto& words =
          WordSpace::Of(solution.program.words, LevelOf(old)).WithSum(old[FirstNonzeroAxis(old)]);
      const std::vector<double> beta = node.beta;
      for (size_t i = 0; i < beta.size(); ++i) node.beta[words[i].complement] = beta[i];
    }
  }
  return solution;
}

Solution WithAxes(Solution solution, Axes axes) {
  if (axes >= solution.program.axes) return solution;
  Solution result;
  result.program = solution.program;
  result.program.axes = axes;
  for (const Permutation& g : Group(solution.program.axes)) {
    Solution image = Permuted(solution, g);
    const int offset = static_cast<int>(result.nodes.size());
    ForEachParent(image, [&](Regions& regions, bool /*at_root*/) {
      for (Solution::Region& region : regions) {
        for (int& child : region.children) child += offset;
      }
    });
    for (Solution::Region& region : image.root) {
      if (Representative(axes, region.region) == region.region) result.root.push_back(region);
    }
    for (Solution::Node& node : image.nodes) result.nodes.push_back(std::move(node));
  }
  RescaleWeights(result.root);
  DropUnreachableNodes(result);
  return result;
}

Solution WithPlainWords(Solution solution) {
  if (solution.program.words == Words::kPlain) return solution;
  solution.program.words = Words::kPlain;
  CheckSupported(solution.program);
  for (Solution::Node& node : solution.nodes) {
    if (node.beta.empty()) continue;
    const int level = LevelOf(node.shape);
    const int sum = node.shape[FirstNonzeroAxis(node.shape)];
    const auto& orbits = WordSpace::Of(Words::kOrbits, level).WithSum(sum);
    std::vector<double> beta;
    for (const int orbit : OrbitsOfWords(level, sum)) {
      beta.push_back(std::ldexp(node.beta[orbit], -orbits[orbit].log2_size));
    }
    node.beta = std::move(beta);
  }
  return solution;
}

}  // namespace omegabound
