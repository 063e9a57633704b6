#include "optimizer/points/square.h"

#include <algorithm>
#include <numeric>

#include "optimizer/points/graph.h"

namespace omegabound {
namespace {

// Keeps alpha a distribution on shapes that the square never takes.
constexpr double kLeastProduct = 1e-100;

// The beta of a zero shape, whose halves are zero shapes too.
std::vector<double> ProductBeta(const Solution& solution, const Shape& shape,
                                const Solution::Region& halves) {
  const int axis = FirstNonzeroAxis(shape);
  const WordSpace& words = WordSpace::Of(solution.program.words, LevelOf(shape));
  const auto beta_of = [&](size_t i) {
    const Solution::Node& half = solution.nodes[halves.children[i]];
    return half.shape[axis] == 0 ? std::vector<double>{1} : half.beta;
  };
  const std::vector<Shape>& splits = Splits(shape);
  std::vector<double> beta(words.Count(shape[axis]));
  for (size_t i = 0; i < splits.size(); ++i) {
    const size_t mirror = splits.size() - 1 - i;
    auto join = words.Joins(splits[i][axis], splits[mirror][axis]).begin();
    const std::vector<double> right = beta_of(mirror);
    for (const double a : beta_of(i)) {
      for (const double b : right) beta[*join++] += halves.alpha[i] * a * b;
    }
  }
  return beta;
}

}  // namespace

Solution Squared(Solution solution) {
  const std::vector<Shape>& old_shapes = ShapesOfLevel(solution.program.level);
  ++solution.program.level;
  CheckSearchable(solution.program);
  for (Solution::Region& root : solution.root) {
    const Solution::Region old = root;
    root.alpha.clear();
    root.children.clear();
    for (const Shape& shape : ShapesOfLevel(solution.program.level)) {
      Solution::Region halves = {old.region, 1, {}, {}};
      std::vector<double> single;
      for (const Shape& u : Splits(shape)) {
        single.push_back(old.alpha[IndexOf(old_shapes, u)]);
        halves.children.push_back(old.children[IndexOf(old_shapes, u)]);
      }
      for (size_t i = 0; i < single.size(); ++i) {
        halves.alpha.push_back(std::max(single[i] * single[single.size() - 1 - i], kLeastProduct));
      }
      root.alpha.push_back(std::accumulate(halves.alpha.begin(), halves.alpha.end(), 0.0));
      Rescale(halves.alpha);
      Solution::Node node;
      node.shape = shape;
      if (IsPositive(shape)) {
        node.regions = {halves};
      } else {
        node.beta = ProductBeta(solution, shape, halves);
      }
      root.children.push_back(static_cast<int>(solution.nodes.size()));
      solution.nodes.push_back(std::move(node));
    }
  }
  return solution;
}

}  // namespace omegabound
