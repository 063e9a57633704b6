#include "optimizer/files/matlab.h"

#include <algorithm>
#include <map>
#include <numbers>

#include "common/io/json_real.h"
#include "common/io/json_writer.h"
#include "common/limits.h"
#include "optimizer/model/marginals.h"
#include "optimizer/objective/evaluate.h"
#include "optimizer/points/graph.h"
#include "optimizer/points/symmetry.h"
#include "optimizer/rounding/round.h"

// NOLINTBEGIN(misc-no-recursion): the layout is a tree, as deep as the level.
namespace omegabound {
namespace {

// Below the root: first, last, second, second to last, and so on.
size_t ChildAt(size_t position, size_t count, bool at_root) {
  if (at_root) return position;
  return position % 2 == 0 ? position / 2 : count - 1 - position / 2;
}

size_t MultiplierCount(const std::vector<Shape>& domain) {
  return Marginals(domain, false).sizes.size() + 1;
}

size_t BetaLength(const Shape& shape) {
  return WordSpace::Of(Words::kPlain, LevelOf(shape)).Count(shape[FirstNonzeroAxis(shape)]);
}

// At level 2, the shapes that permute (1,1,2) or (0,2,2).
bool HasOneNumber(const Shape& shape) { return IsPositive(shape) || BetaLength(shape) == 3; }

size_t BookkeepingLength(int level) { return size_t{kRegionCount} * level + 3; }

size_t SubtreeLength(int level, const Shape& shape) {
  if (LevelOf(shape) == 2) return HasOneNumber(shape) ? 1 : 0;
  if (shape != kRootShape && !IsPositive(shape)) return BetaLength(shape);
  const std::vector<Shape>& domain = ChildShapes(level, shape);
  size_t region = 1 + 2 * domain.size() + MultiplierCount(domain);
  for (const Shape& child : domain) region += SubtreeLength(level, child);
  return kRegionCount * region;
}

size_t Length(int level) { return BookkeepingLength(level) + SubtreeLength(level, kRootShape); }

class ParameterReader {
 public:
  ParameterReader(const std::vector<double>& parameters, const Program& program)
      : parameters_(parameters), next_(BookkeepingLength(program.level)) {
    solution_.program = program;
    solution_.root = ReadRegions(kRootShape);
  }

  Solution Take() { return std::move(solution_); }

 private:
  template <class Check>
  std::vector<double> Read(size_t count, const Check& check) {
    std::vector<double> values(&parameters_[next_], &parameters_[next_] + count);
    InFile(absl::StrCat("params(", next_ + 1, ":", next_ + count, ")"), [&] { check(values); });
    next_ += count;
    return values;
  }

  Regions ReadRegions(const Shape& shape) {
    const bool at_root = shape == kRootShape;
    const std::vector<Shape>& domain = ChildShapes(solution_.program.level, shape);
    Regions regions(kRegionCount);
    std::vector<double> weights;
    if (at_root) weights = Read(kRegionCount, Normalize);
    for (Solution::Region& region : regions) {
      region.alpha = Read(domain.size(), Normalize);
      next_ += domain.size();
    }
    if (!at_root) weights = Read(kRegionCount, Normalize);
    next_ += kRegionCount * MultiplierCount(domain);
    for (int r = 0; r < kRegionCount; ++r) {
      regions[r].region = r + 1;
      regions[r].weight = weights[r];
      regions[r].children.resize(domain.size());
      for (size_t position = 0; position < domain.size(); ++position) {
        const size_t i = ChildAt(position, domain.size(), at_root);
        regions[r].children[i] = ReadNode(domain[i]);
      }
    }
    return regions;
  }

  int ReadNode(const Shape& shape) {
    Solution::Node node;
    node.shape = shape;
    if (LevelOf(shape) > 2) {
      if (IsPositive(shape)) node.regions = ReadRegions(shape);
      if (!IsPositive(shape)) node.beta = Read(BetaLength(shape), Normalize);
    } else if (HasOneNumber(shape)) {
      const double x = Read(1, [](std::vector<double>& one) { one[0] = CheckedMu(one[0]); })[0];
      if (IsPositive(shape)) node.mu = x;
      if (!IsPositive(shape)) node.beta = {x, 1 - 2 * x, x};
    } else {
      node.beta.assign(BetaLength(shape), 1);
      Rescale(node.beta);
    }
    solution_.nodes.push_back(std::move(node));
    return static_cast<int>(solution_.nodes.size()) - 1;
  }

  const std::vector<double>& parameters_;
  size_t next_;
  Solution solution_;
};

class ParameterWriter {
 public:
  explicit ParameterWriter(const Solution& solution) : solution_(solution) {
    WriteBookkeeping();
    WriteRegions(kRootShape, solution.root);
  }

  std::vector<double> Take() { return std::move(out_); }

 private:
  void Write(const std::vector<double>& values) {
    out_.insert(out_.end(), values.begin(), values.end());
  }

  // In natural logarithms. Level 2 has one minimum, which stands in region 1's place.
  void WriteBookkeeping() {
    const auto [omega, parts] = EvaluateSolution(solution_);
    const auto least = [](const auto& roles) { return std::min({roles[0], roles[1], roles[2]}); };
    for (int r = 0; r < kRegionCount; ++r) {
      out_.push_back(r == 0 ? parts.e_level.at(2) : 0);
      for (const auto& [level, regions] : parts.level_roles) out_.push_back(least(regions[r]));
    }
    std::vector<double> root(kRegionCount);
    for (const Solution::Region& region : solution_.root) {
      root[region.region - 1] = region.weight * least(parts.root_roles.at(region.region));
    }
    Write(root);
    out_.push_back(parts.m_total);
    for (double& bits : out_) bits *= std::numbers::ln2;
    Write({omega, NearestDouble(solution_.program.k)});
  }

  void WriteRegions(const Shape& shape, const Regions& listed) {
    const bool at_root = shape == kRootShape;
    const std::vector<Shape>& domain = ChildShapes(solution_.program.level, shape);
    // A region that is not listed has weight 0, and any valid values will do.
    std::vector<const Solution::Region*> regions(kRegionCount, &listed.front());
    std::vector<double> weights(kRegionCount);
    for (const Solution::Region& region : listed) {
      regions[region.region - 1] = &region;
      weights[region.region - 1] = region.weight;
      if (!witnesses_.contains(&region)) witnesses_[&region] = FloatWitnessOf(domain, region.alpha);
    }
    if (at_root) Write(weights);
    for (const Solution::Region* region : regions) {
      Write(region->alpha);
      Write(witnesses_[region].y);
    }
    if (!at_root) Write(weights);
    for (const Solution::Region* region : regions) {
      for (const std::vector<double>& lambda : witnesses_[region].lambda) Write(lambda);
      out_.push_back(1);  // The layout has log y = constant - 1 + the multipliers.
    }
    for (const Solution::Region* region : regions) {
      for (size_t position = 0; position < domain.size(); ++position) {
        WriteNode(solution_.nodes[region->children[ChildAt(position, domain.size(), at_root)]]);
      }
    }
  }

  void WriteNode(const Solution::Node& node) {
    if (!node.regions.empty()) {
      WriteRegions(node.shape, node.regions);
    } else if (LevelOf(node.shape) > 2) {
      Write(node.beta);
    } else if (HasOneNumber(node.shape)) {
      out_.push_back(IsPositive(node.shape) ? node.mu : node.beta.front());
    }
  }

  const Solution& solution_;
  std::map<const Solution::Region*, FloatWitness> witnesses_;
  std::vector<double> out_;
};

}  // namespace

Solution FromParameters(const std::vector<double>& parameters, int64_t q) {
  Program program;
  program.q = q;
  program.level = limits::kLowestLevel;
  while (parameters.size() != Length(program.level)) {
    if (++program.level > limits::kHighestPlainLevel) {
      Fail("params has ", parameters.size(), " entries; expected ", Length(2), " for level 2, ",
           Length(3), " for level 3 or ", Length(4), " for level 4");
    }
  }
  // The shortest decimal that gives this double is what its author meant.
  const double k = parameters[BookkeepingLength(program.level) - 1];
  if (!std::isfinite(k)) Fail("k: is not a finite number");
  program.k = ParseRational(JsonNumber(k));
  CheckSearchable(program);
  return ParameterReader(parameters, program).Take();
}

Solution FitToParameters(Solution solution) {
  if (solution.program.extraction == Extraction::kShared) {
    Fail("the MATLAB layout has no place for shared extraction");
  }
  if (solution.program.level > limits::kHighestPlainLevel) {
    Fail("the MATLAB layout needs plain words, of which level 5 has too many");
  }
  solution = WithAxes(WithPlainWords(std::move(solution)), Axes::kNone);
  for (Solution::Node& node : solution.nodes) {
    if (node.beta.empty() || LevelOf(node.shape) != 2) continue;
    node.beta.front() = node.beta.back() = (node.beta.front() + node.beta.back()) / 2;
  }
  return solution;
}

std::vector<double> ToParameters(const Solution& solution) {
  return ParameterWriter(FitToParameters(solution)).Take();
}

}  // namespace omegabound
// NOLINTEND(misc-no-recursion)
