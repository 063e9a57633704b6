#include "solution/solution_file.h"

#include <algorithm>

#include "common/files/header.h"
#include "common/limits.h"
#include "common/work/threads.h"
#include "solution/json_real.h"

namespace omegabound {
namespace {

template <class Action>
auto At(const Json& place, const Action& action) {
  try {
    return action();
  } catch (const Failure& failure) {
    place.Malformed(failure.what());
  }
}

std::vector<double> ReadDistribution(const Json& list, size_t size) {
  const std::vector<Json> entries = list.List();
  if (entries.size() != size) list.Malformed("has ", entries.size(), " entries, expected ", size);
  std::vector<double> distribution(size);
  std::transform(entries.begin(), entries.end(), distribution.begin(), ReadReal);
  At(list, [&] { Normalize(distribution); });
  return distribution;
}

class Reader {
 public:
  explicit Reader(const Json& file) : nodes_(file["nodes"].List()) {
    solution_.program = ReadProgram(file, Conjectures::kAllowed);
    CheckSearchable(solution_.program);
    ReadShapes();
    solution_.root = ReadRegions(file["root"], ShapesOfLevel(solution_.program.level), true);
    ParallelFor("reading", nodes_.size(),
                [&](size_t i) { ReadParameters(nodes_[i], solution_.nodes[i]); });
    if (const auto search = file.Find("search")) solution_.search = search->Serialized();
  }

  Solution Take() { return std::move(solution_); }

 private:
  void ReadShapes() {
    std::vector<int64_t> blocks(limits::kHighestLevel + 1);
    for (const Json& json : nodes_) {
      const Shape shape = ReadShape(json["shape"]);
      const int level = LevelOf(shape);
      if (level < limits::kLowestLevel || level > solution_.program.level) {
        json["shape"].Malformed(ToString(shape), " is no shape of a level from 2 to ",
                                solution_.program.level);
      }
      if (IsPositive(shape) && level > 2) {
        blocks[level] += static_cast<int64_t>(json["regions"].List().size());
      }
      solution_.nodes.emplace_back().shape = shape;
    }
    CheckWork(solution_.program, blocks);
  }

  void ReadParameters(const Json& json, Solution::Node& node) const {
    const int level = LevelOf(node.shape);
    if (!IsPositive(node.shape)) {
      const WordSpace& words = WordSpace::Of(solution_.program.words, level);
      node.beta =
          ReadDistribution(json["beta"], words.Count(node.shape[FirstNonzeroAxis(node.shape)]));
    } else if (level > 2) {
      node.regions = ReadRegions(json["regions"], Splits(node.shape), false);
    } else {
      const double mu = ReadReal(json["mu"]);
      node.mu = At(json["mu"], [&] { return CheckedMu(mu); });
      const auto roles = json.Find("roles");
      if (roles && solution_.program.LeavesChooseRoles()) {
        std::copy_n(ReadDistribution(*roles, 3).begin(), 3, node.roles.begin());
      }
    }
  }

  std::vector<Solution::Region> ReadRegions(const Json& list, const std::vector<Shape>& domain,
                                            bool at_root) const {
    const Axes images = at_root ? solution_.program.axes : Axes::kNone;
    std::vector<Solution::Region> regions;
    std::vector<double> weights;
    for (const Json& json : list.List()) {
      const int number = static_cast<int>(json["region"].Whole(1, kRegionCount));
      for (const Solution::Region& earlier : regions) {
        if (earlier.region == number) json.Malformed("region ", number, " is listed twice");
        if (Representative(images, earlier.region) == Representative(images, number)) {
          json.Malformed("regions ", earlier.region, " and ", number,
                         " are images of each other under \"axes\": \"", Name(images), "\"");
        }
      }
      Solution::Region& region = regions.emplace_back();
      region.region = number;
      weights.push_back(ReadReal(json["weight"]));
      region.alpha = ReadDistribution(json["alpha"], domain.size());
      if (!at_root && solution_.program.NeedsPalindromes()) {
        At(json["alpha"], [&] { Symmetrize(region.alpha); });
      }
      region.children = ReadChildren(json["children"], domain);
    }
    At(list, [&] { InFile("weights", [&] { Normalize(weights); }); });
    for (size_t i = 0; i < regions.size(); ++i) regions[i].weight = weights[i];
    return regions;
  }

  std::vector<int> ReadChildren(const Json& list, const std::vector<Shape>& domain) const {
    const std::vector<Json> entries = list.List();
    if (entries.size() != domain.size()) {
      list.Malformed("has ", entries.size(), " entries, expected ", domain.size());
    }
    std::vector<int> children;
    for (size_t i = 0; i < domain.size(); ++i) {
      const int64_t child = entries[i].Whole(0, static_cast<int64_t>(nodes_.size()) - 1);
      if (solution_.nodes[child].shape != domain[i]) {
        entries[i].Malformed("node ", child, " has shape ", ToString(solution_.nodes[child].shape),
                             ", expected ", ToString(domain[i]));
      }
      children.push_back(static_cast<int>(child));
    }
    return children;
  }

  std::vector<Json> nodes_;
  Solution solution_;
};

std::string FloatRegionText(const Solution::Region& region) {
  return JsonObject()
      .AddNumber("region", region.region)
      .AddNumber("weight", region.weight)
      .Add("alpha", JsonNumbers(region.alpha))
      .Add("children", JsonNumbers(region.children))
      .Text();
}

std::string FloatNodeText(const Solution::Node& node, bool with_roles) {
  JsonObject json;
  json.Add("shape", JsonNumbers(node.shape));
  if (!node.beta.empty()) return json.Add("beta", JsonNumbers(node.beta)).Text();
  if (!node.regions.empty())
    return json.Add("regions", JsonList(node.regions, FloatRegionText)).Text();
  json.AddNumber("mu", node.mu);
  if (with_roles) json.Add("roles", JsonNumbers(node.roles));
  return json.Text();
}

}  // namespace

Solution ReadSolution(const JsonDocument& document) {
  CheckFormat(document.root(), kSolutionFormat);
  CheckKeysAreDistinct(document);
  return Reader(document.root()).Take();
}

std::string SolutionText(const Solution& solution) {
  JsonObject file = StartFile(kSolutionFormat);
  WriteProgram(solution.program, file);
  if (!solution.search.empty()) file.Add("search", solution.search);
  const bool with_roles = solution.program.LeavesChooseRoles();
  const auto node_text = [&](size_t i) { return FloatNodeText(solution.nodes[i], with_roles); };
  file.Add("root", JsonList(solution.root, FloatRegionText, ",\n"))
      .Add("nodes", JsonLines(solution.nodes.size(), node_text));
  return std::move(file).Line();
}

}  // namespace omegabound
