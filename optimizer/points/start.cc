#include "optimizer/points/start.h"

#include <cmath>
#include <map>

#include "optimizer/points/graph.h"

namespace omegabound {
namespace {

// Near Coppersmith and Winograd's optimum for the first power.
constexpr double kWeightOf011 = 0.317;
constexpr double kWeightOf002 = 0.016;
constexpr double kLaserMu = 0.02;

class Starter {
 public:
  Starter(const Program& program, bool laser) : laser_(laser) {
    solution_.program = program;
    for (const Shape& shape : ShapesOfLevel(1)) {
      weight_[shape] = shape[FirstNonzeroAxis(shape)] == 2 ? kWeightOf002 : kWeightOf011;
    }
    for (int level = 2; level <= program.level; ++level) {
      for (const Shape& shape : ShapesOfLevel(level)) AddNode(shape);
    }
    const std::vector<Shape>& shapes = ShapesOfLevel(program.level);
    std::vector<double> alpha;
    alpha.reserve(shapes.size());
    for (const Shape& shape : shapes) alpha.push_back(weight_[shape]);
    solution_.root = Regions(shapes, alpha, program.axes);
  }

  Solution Take() { return std::move(solution_); }

 private:
  void AddNode(const Shape& shape) {
    const std::vector<Shape>& splits = Splits(shape);
    std::vector<double> alpha;
    for (size_t i = 0; i < splits.size(); ++i) {
      alpha.push_back(weight_[splits[i]] * weight_[splits[splits.size() - 1 - i]]);
      weight_[shape] += alpha.back();
    }
    Solution::Node node;
    node.shape = shape;
    if (!IsPositive(shape)) {
      const WordSpace& words = WordSpace::Of(solution_.program.words, LevelOf(shape));
      const double base = laser_ ? static_cast<double>(solution_.program.q) : 1;
      for (const WordClass& word : words.WithSum(shape[FirstNonzeroAxis(shape)])) {
        node.beta.push_back(std::ldexp(std::pow(base, word.ones), word.log2_size));
      }
      Rescale(node.beta);
    } else if (LevelOf(shape) == 2) {
      node.mu = laser_ ? kLaserMu : 0.25;
    } else {
      node.regions = Regions(splits, alpha, Axes::kNone);
    }
    index_[shape] = static_cast<int>(solution_.nodes.size());
    solution_.nodes.push_back(std::move(node));
  }

  std::vector<Solution::Region> Regions(const std::vector<Shape>& domain, std::vector<double> alpha,
                                        Axes images) {
    if (!laser_) alpha.assign(alpha.size(), 1);
    Rescale(alpha);
    std::vector<int> children;
    children.reserve(domain.size());
    for (const Shape& shape : domain) children.push_back(index_[shape]);
    std::vector<Solution::Region> regions;
    for (int region = 1; region <= kRegionCount; ++region) {
      if (Representative(images, region) == region) regions.push_back({region, 1, alpha, children});
    }
    RescaleWeights(regions);
    return regions;
  }

  bool laser_;
  Solution solution_;
  std::map<Shape, double> weight_;
  std::map<Shape, int> index_;
};

}  // namespace

Solution LaserPoint(const Program& program) { return Starter(program, true).Take(); }

Solution UniformPoint(const Program& program) { return Starter(program, false).Take(); }

}  // namespace omegabound
