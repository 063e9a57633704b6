#include "library/report/explanation.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "absl/strings/ascii.h"
#include "absl/strings/str_format.h"
#include "library/inspection.h"
#include "library/report/charts.h"
#include "library/report/html.h"

namespace omegabound::library {
namespace {

using html::Aside;
using html::Code;
using html::Escaped;
using html::Row;
using html::Table;
using html::Tag;

constexpr double kLiveMass = 1e-9;
constexpr double kVisibleFigure = 1e-11;
constexpr double kVisibleSlack = 1e-7;
// Above this, the point is too far from an optimum for its multipliers to mean much.
constexpr double kUnsettledOmega = 1e-6;
constexpr size_t kShapesShown = 8;
constexpr size_t kNodesShown = 3;
constexpr size_t kEntriesShown = 6;

std::string RegionName(int region) {
  std::string name = absl::StrCat(region, " ");
  for (const int axis : AxesByRole(region)) name += "XYZ"[axis];
  return name;
}

std::string LevelName(const Program& program, int level) {
  return level > program.level ? "Root" : absl::StrCat("Level&nbsp;", level);
}

std::string Small(double x) {
  if (x < kVisibleFigure) return Code("0");
  return Code(x >= 1e-4 ? absl::StrFormat("%.5f", x) : absl::StrFormat("%.1e", x));
}

std::string Signed(double x) {
  if (std::abs(x) < kVisibleFigure) return Code("0");
  return Code(std::abs(x) >= 1e-4 ? absl::StrFormat("%+.5f", x) : absl::StrFormat("%+.1e", x));
}

// Indices, by falling value.
std::vector<size_t> Heaviest(const std::vector<double>& values, size_t most) {
  std::vector<size_t> order(values.size());
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(),
                   [&](size_t a, size_t b) { return values[a] > values[b]; });
  order.resize(std::min(most, order.size()));
  return order;
}

std::string MinimumName(const Explanation::Minimum& minimum) {
  if (minimum.name == "matrix size") return "M<sub>total</sub>";
  std::string name = minimum.name.substr(0, minimum.name.find(" region"));
  name.front() = absl::ascii_toupper(name.front());
  return minimum.region > 0 ? absl::StrCat(name, ", ", RegionName(minimum.region)) : name;
}

bool HasMultipliers(const Explanation& explanation) { return std::isfinite(explanation.unsettled); }

std::string MultiplierSection(const Program& program, const Explanation& explanation) {
  const std::string heading = Tag("h3", "What a bit is worth");
  if (!HasMultipliers(explanation)) {
    return heading +
           Aside(
               "There are no multipliers to show, and so no gains in Ω: at this point the "
               "gradients pass the range of floating point, as they do for an extreme k.");
  }
  std::vector<Row> rows;
  for (const Explanation::Minimum& minimum : explanation.minima) {
    const double least = *std::min_element(minimum.branches.begin(), minimum.branches.end());
    Row& row = rows.emplace_back(Row{MinimumName(minimum), Code(absl::StrFormat("%.6f", least))});
    for (size_t b = 0; b < minimum.branches.size(); ++b) {
      const double slack = minimum.branches[b] - least;
      row.push_back(Small(minimum.multipliers[b]) +
                    (slack < kVisibleSlack ? "" : absl::StrFormat("<br>slack %.1e", slack)));
    }
  }
  return heading + Table({"Minimum", "Bits", "First", "Second", "Third"}, rows) +
         Aside(absl::StrCat(
             "The multiplier of each branch: how far Ω falls for a bit gained there. The branches "
             "are the three roles, or "
             "for level 2 and M<sub>total</sub> the axes X, Y and Z",
             explanation.minima.back().branches.size() == 1 ? "; here M<sub>total</sub> is one sum."
                                                            : ", with M<sub>Z</sub> over k.",
             program.axes == Axes::kNone ? ""
                                         : " A region’s row stands for its images too: its bits "
                                           "are their sum, and each has these multipliers.",
             explanation.unsettled < kUnsettledOmega
                 ? ""
                 : absl::StrFormat(" <b>This point is not at an optimum, so they are only a "
                                   "guide:</b> one step could gain about %.0e in Ω.",
                                   explanation.unsettled)));
}

std::string GainSection(const Program& program, const Explanation& explanation) {
  std::vector<Row> rows;
  for (auto level = explanation.gains.rbegin(); level != explanation.gains.rend(); ++level) {
    Row bits = {LevelName(program, level->first), "bits"};
    Row omega = {"", "in Ω"};
    for (int role = 0; role < 3; ++role) {
      bits.push_back(Signed(level->second.bits[role]));
      omega.push_back(Signed(level->second.omega[role]));
    }
    rows.push_back(bits);
    if (HasMultipliers(explanation)) rows.push_back(omega);
  }
  return Tag("h3", "What each role gains") + Table({"", "", "First", "Second", "Third"}, rows) +
         Aside(
             "What the role retains, less the entropy of α’s marginal in that role, summed over "
             "all blocks by mass. The first role only loses the penalty P. The gain in Ω is the "
             "bits times the multiplier of their branch: if a gain grew by one part in a thousand, "
             "Ω would fall by one part in a thousand of this figure.");
}

std::string MassSection(const Solution& point) {
  std::map<int, std::map<Shape, double>, std::greater<>> by_level;
  for (auto [shape, mass] : MassByShape(point)) {
    Shape sorted = shape;
    std::sort(sorted.begin(), sorted.end());
    by_level[LevelOf(shape)][sorted] += mass;
  }
  std::vector<Row> rows;
  for (const auto& [level, families] : by_level) {
    std::vector<Shape> shapes;
    std::vector<double> masses;
    double on_zero_shapes = 0;
    for (const auto& [shape, mass] : families) {
      shapes.push_back(shape);
      masses.push_back(mass);
      on_zero_shapes += IsPositive(shape) ? 0 : mass;
    }
    std::vector<std::string> heaviest;
    for (const size_t i : Heaviest(masses, kShapesShown)) {
      heaviest.push_back(Code(absl::StrFormat("%s %.4f", ToString(shapes[i]), masses[i])));
    }
    rows.push_back({std::to_string(level),
                    Small(std::accumulate(masses.begin(), masses.end(), 0.0)),
                    Small(on_zero_shapes), absl::StrJoin(heaviest, ", ")});
  }
  return Tag("h3", "Where the mass is") +
         Table({"Level", "Mass", "On zero shapes", "Heaviest shapes"}, rows) +
         Aside("Each shape stands for its permutations too.");
}

template <class Label>
std::string LargestEntries(const std::vector<double>& distribution, const Label& label) {
  std::vector<std::string> entries;
  for (const size_t i : Heaviest(distribution, kEntriesShown)) {
    if (distribution[i] >= 1e-4)
      entries.push_back(Code(absl::StrFormat("%s %.4f", label(i), distribution[i])));
  }
  return absl::StrJoin(entries, ", ");
}

std::string Distributions(const Solution::Node& node) {
  if (!node.beta.empty()) {
    return "β, by the number of the word or orbit: " +
           LargestEntries(node.beta, [](size_t i) { return absl::StrCat("#", i + 1); });
  }
  if (node.regions.empty()) return "μ: " + Small(node.mu);
  std::vector<double> weights;
  for (const Solution::Region& region : node.regions) weights.push_back(region.weight);
  const Solution::Region& first = node.regions[Heaviest(weights, 1).front()];
  return absl::StrCat(
      "A: ", LargestEntries(weights, [&](size_t i) { return RegionName(node.regions[i].region); }),
      "<br>α in region ", first.region, ": ",
      LargestEntries(first.alpha, [&](size_t i) { return ToString(Splits(node.shape)[i]); }));
}

std::string NodeSection(const Solution& point) {
  const std::vector<double> masses = NodeMasses(point);
  std::vector<Row> rows;
  for (int level = point.program.level; level >= 2; --level) {
    std::vector<double> of_level(masses.size());
    for (size_t i = 0; i < masses.size(); ++i) {
      const Solution::Node& node = point.nodes[i];
      if (LevelOf(node.shape) == level && node.beta.size() != 1) of_level[i] = masses[i];
    }
    for (const size_t i : Heaviest(of_level, kNodesShown)) {
      if (of_level[i] > 0)
        rows.push_back({Code(ToString(point.nodes[i].shape)), Small(masses[i]),
                        Distributions(point.nodes[i])});
    }
  }
  return Tag("h3", "The heaviest nodes") +
         Table({"Shape", "Mass", "Its largest probabilities"}, rows) +
         Aside(
             "Of each level, among those that have something to choose. A node’s mass includes "
             "that of its images.");
}

std::string RootSection(const Solution& point) {
  std::string section = Tag("h3", "The root’s distribution α");
  for (const Solution::Region& region : point.root) {
    if (region.weight < kLiveMass) continue;
    section += Tag("figure", HeatMap(point.program.level, region.alpha),
                   Tag("figcaption", "Region ", RegionName(region.region),
                       absl::StrFormat(", weight %.4g", region.weight),
                       point.program.axes == Axes::kNone ? "" : ", shared among its images"));
  }
  return section;
}

std::string RegionsSection(const Solution& point) {
  struct Use {
    double mass = 0;
    int blocks = 0;
  };
  std::map<int, std::array<Use, kRegionCount>, std::greater<>> by_level;
  const auto count = [&](int level, const std::vector<Solution::Region>& regions, double mass) {
    for (const Solution::Region& region : regions) {
      Use& use = by_level[level][region.region - 1];
      use.mass += mass * region.weight;
      use.blocks += mass * region.weight >= kLiveMass ? 1 : 0;
    }
  };
  count(point.program.level + 1, point.root, 1);
  const std::vector<double> masses = NodeMasses(point);
  for (size_t i = 0; i < masses.size(); ++i) {
    count(LevelOf(point.nodes[i].shape), point.nodes[i].regions, masses[i]);
  }
  Row heading = {"Region"};
  std::vector<Row> rows;
  for (int region = 1; region <= kRegionCount; ++region) rows.push_back({RegionName(region)});
  for (const auto& [level, uses] : by_level) {
    heading.push_back(LevelName(point.program, level));
    for (int r = 0; r < kRegionCount; ++r) {
      rows[r].push_back(uses[r].mass == 0
                            ? "–"
                            : Code(absl::StrFormat("%.4f (%d)", uses[r].mass, uses[r].blocks)));
    }
  }
  return Tag("h3", "Regions in use") + Table(heading, rows) +
         Aside(
             "The mass in each region, before axis images, and in brackets its blocks of mass "
             "10<sup>−9</sup> or more.");
}

std::string SearchSection(const Solution& point) {
  const std::optional<SearchHistory> record = HistoryOf(point);
  const std::string chart = record ? ConvergenceChart(record->curve) : "";
  if (!record || chart.empty()) return "";
  return Tag("h3", "The search") +
         Tag("figure", chart,
             Tag("figcaption",
                 "The best Ω so far, less its final value, as the solution records it (recipe ",
                 Escaped(record->recipe), ", seed ", record->seed, ")."));
}

}  // namespace

std::string ExplanationSections(const Solution& point) {
  const Explanation explanation = Explain(point);
  return Tag("section", Tag("h2", "Why the bound is what it is"),
             Tag("p", Tag("b", "In floating point. "),
                 "Nothing in this shaded part is proved, and the proof needs none of it."),
             MultiplierSection(point.program, explanation), GainSection(point.program, explanation),
             MassSection(point), NodeSection(point), RootSection(point), RegionsSection(point),
             SearchSection(point));
}

}  // namespace omegabound::library
