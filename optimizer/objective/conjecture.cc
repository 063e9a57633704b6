#include "optimizer/objective/conjecture.h"

#include <algorithm>
#include <cmath>
#include <random>

#include "common/io/json_real.h"
#include "optimizer/kernels/lanes.h"
#include "optimizer/model/counting.h"

namespace omegabound {
namespace {

constexpr size_t kMostBranches = 1000;  // Of all minima together.
constexpr double kLargestCoefficient = 1e100;
constexpr double kSameCoefficient = 1e-12;
constexpr int kSymmetryTrials = 50;

// One of the literal program's sums over the tree.
struct TreeTotal {
  enum class Kind { kRoot, kLevel, kLeavesByAxis, kLeavesByRole, kSize };

  std::string Name() const {
    if (kind == Kind::kRoot) return absl::StrCat("root[", region, "][", index, "]");
    if (kind == Kind::kLevel) return absl::StrCat("level[", level, "][", region, "][", index, "]");
    if (kind == Kind::kSize) return absl::StrCat("size[", index, "]");
    return absl::StrCat(kind == Kind::kLeavesByAxis ? "leaves_axis[" : "leaves_role[", index, "]");
  }

  TreeTotal Image(const Permutation& g) const {
    if (region > 0) return {kind, index, level, ImageOfRegion(g, region)};
    return {kind, kind == Kind::kLeavesByRole ? index : g[index]};
  }

  Kind kind;
  int index;  // A role or an axis.
  int level = 0;
  int region = 0;
};

// The evaluator has one slot for level 2, which counts either by axis or by chosen role.
std::map<std::string, TreeTotal> TreeTotals(const Program& program) {
  using Kind = TreeTotal::Kind;
  std::map<std::string, TreeTotal> totals;
  const auto add = [&](const TreeTotal& total) { totals.emplace(total.Name(), total); };
  for (int index = 0; index < 3; ++index) {
    add({Kind::kSize, index});
    add({program.LeavesChooseRoles() ? Kind::kLeavesByRole : Kind::kLeavesByAxis, index});
    for (int region = 1; region <= kRegionCount; ++region) {
      for (int level = 3; level <= program.level + 1; ++level) {
        add({level > program.level ? Kind::kRoot : Kind::kLevel, index, level, region});
      }
    }
  }
  return totals;
}

struct WrittenBranch {
  double constant = 0;
  std::vector<std::pair<TreeTotal, double>> terms;
};

struct WrittenMinimum {
  std::string name;
  bool is_matrix_size;
  std::vector<WrittenBranch> branches;
};

WrittenBranch ReadBranch(const Json& json, const std::map<std::string, TreeTotal>& totals) {
  WrittenBranch branch;
  for (const absl::string_view key : json.Keys()) {
    const double coefficient = ReadReal(json[key]);
    if (std::abs(coefficient) > kLargestCoefficient) json[key].Malformed("is past 1e100");
    if (key == "constant") {
      branch.constant = coefficient;
    } else if (const auto total = totals.find(std::string(key)); total != totals.end()) {
      branch.terms.emplace_back(total->second, coefficient);
    } else {
      json[key].Malformed(
          "is no total of a program of this level",
          key.substr(0, 6) == "leaves" ? "; leaves count by axis or by role, not both" : "");
    }
  }
  return branch;
}

std::vector<WrittenMinimum> ReadConjecture(const Program& program) {
  return InFile("assembly", [&] {
    const JsonDocument document = JsonDocument::Parse(program.assembly);
    CheckKeysAreDistinct(document);
    if (document.root().Keys().size() != 2) Fail("expected the keys E_total and M_total alone");
    const std::map<std::string, TreeTotal> totals = TreeTotals(program);
    std::vector<WrittenMinimum> minima;
    size_t branches = 0;
    for (const std::string key : {"E_total", "M_total"}) {
      for (const Json& json : document.root()[key].List()) {
        minima.push_back({absl::StrCat(key, " minimum ", minima.size() + 1), key == "M_total", {}});
        if (json.List().empty()) json.Malformed("a minimum needs a branch");
        for (const Json& branch : json.List()) {
          if (++branches > kMostBranches) Fail("is past the limit of ", kMostBranches, " branches");
          minima.back().branches.push_back(ReadBranch(branch, totals));
        }
      }
    }
    return minima;
  });
}

bool NearlyEqual(const std::vector<double>& a, const std::vector<double>& b) {
  return std::equal(a.begin(), a.end(), b.begin(), b.end(), [](double x, double y) {
    return std::abs(x - y) <= kSameCoefficient * std::max(std::abs(x), std::abs(y));
  });
}

class ConjecturedAssembly final : public Assembly {
 public:
  explicit ConjecturedAssembly(const Layout& layout) : Assembly(layout) {}

  // Images make branches and whole minima equal, and each is needed only once.
  std::vector<Minimum> Minima() const override {
    std::vector<Minimum> minima;
    for (const WrittenMinimum& written : ReadConjecture(layout_.program)) {
      Minimum next = Normalized(written);
      const auto twin = std::find_if(minima.begin(), minima.end(), [&](const Minimum& other) {
        return other.is_matrix_size == next.is_matrix_size &&
               NearlyEqual(other.offsets, next.offsets) &&
               std::equal(other.branches.begin(), other.branches.end(), next.branches.begin(),
                          NearlyEqual);
      });
      if (twin == minima.end()) {
        minima.push_back(std::move(next));
      } else {
        twin->scale += next.scale;
      }
    }
    return minima;
  }

  void Describe(const std::vector<double>& /*sums*/, Parts<double>& /*parts*/) const override {}

  LinearForm FormOf(const TreeTotal& total) const {
    using Kind = TreeTotal::Kind;
    if (total.kind == Kind::kSize) return OfAxis(kernels::kMatrixSize, total.index);
    if (total.kind == Kind::kLeavesByAxis) return OfAxis(kernels::kLevel2, total.index);
    const Axes axes = layout_.program.axes;
    LinearForm form(layout_.tallies.size() * kernels::kValueCount);
    for (int tally = 0; tally < Size(layout_.tallies); ++tally) {
      if (total.kind == Kind::kLeavesByRole) {
        AddScaled(form, 1, OfTally(tally, kernels::kLevel2 + total.index));
      } else if (layout_.tallies[tally] == Tally{total.level, Representative(axes, total.region)}) {
        AddScaled(form, 1.0 / Size(Group(axes)), OfTally(tally, kernels::kRetained + total.index));
      }
    }
    return form;
  }

 private:
  // With a largest coefficient of 1, as in the built-in assemblies, for which recipes are tuned.
  Minimum Normalized(const WrittenMinimum& written) const {
    Minimum minimum = {written.name, written.is_matrix_size, 0, {}};
    for (const auto& [constant, terms] : written.branches) {
      LinearForm form(layout_.tallies.size() * kernels::kValueCount);
      for (const auto& [total, coefficient] : terms) AddScaled(form, coefficient, FormOf(total));
      for (const double entry : form) minimum.scale = std::max(minimum.scale, std::abs(entry));
      const auto twin =
          std::find_if(minimum.branches.begin(), minimum.branches.end(),
                       [&](const LinearForm& other) { return NearlyEqual(other, form); });
      minimum.written.push_back(static_cast<int>(twin - minimum.branches.begin()));
      if (twin == minimum.branches.end()) {
        minimum.branches.push_back(std::move(form));
        minimum.offsets.push_back(constant * kernels::kLog2);
      } else {
        double& offset = minimum.offsets[twin - minimum.branches.begin()];
        offset = std::min(offset, constant * kernels::kLog2);
      }
    }
    if (minimum.scale == 0) minimum.scale = 1;
    for (double& offset : minimum.offsets) offset /= minimum.scale;
    for (LinearForm& form : minimum.branches) {
      for (double& entry : form) entry /= minimum.scale;
    }
    return minimum;
  }
};

// E_total and M_total, where each total has the value of its image.
std::vector<double> ValueUnder(const Permutation& g, const std::vector<WrittenMinimum>& minima,
                               const std::map<std::string, double>& values) {
  std::vector<double> sums(2);
  for (const WrittenMinimum& minimum : minima) {
    double least = HUGE_VAL;
    for (const auto& [constant, terms] : minimum.branches) {
      double value = constant;
      for (const auto& [total, factor] : terms) value += factor * values.at(total.Image(g).Name());
      least = std::min(least, value);
    }
    sums[minimum.is_matrix_size ? 1 : 0] += least;
  }
  return sums;
}

}  // namespace

std::unique_ptr<Assembly> MakeConjecturedAssembly(const Layout& layout) {
  return std::make_unique<ConjecturedAssembly>(layout);
}

// By trial. A wrong answer would only narrow the search: Omega is right for any symmetry.
Axes SymmetryOfConjecture(const Program& program) {
  const std::vector<WrittenMinimum> minima = ReadConjecture(program);
  std::mt19937_64 random(1);
  std::map<std::string, double> values;
  for (const auto& [name, total] : TreeTotals(program)) values[name] = 0;
  const auto keeps = [&](const Permutation& g) {
    for (int trial = 0; trial < kSymmetryTrials; ++trial) {
      for (auto& [name, value] : values)
        value = std::uniform_real_distribution<double>(1, 4)(random);
      if (!NearlyEqual(ValueUnder(g, minima, values), ValueUnder({kX, kY, kZ}, minima, values)))
        return false;
    }
    return true;
  };
  if (!keeps({kY, kX, kZ})) return Axes::kNone;
  return keeps({kX, kZ, kY}) ? Axes::kAll : Axes::kSwap;
}

std::map<std::string, LinearForm> TotalForms(const Layout& layout) {
  const ConjecturedAssembly assembly(layout);
  std::map<std::string, LinearForm> forms;
  for (const auto& [name, total] : TreeTotals(layout.program)) forms[name] = assembly.FormOf(total);
  return forms;
}

}  // namespace omegabound
