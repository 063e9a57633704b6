#include "optimizer/objective/assembly.h"

#include <algorithm>
#include <numeric>

#include "optimizer/model/counting.h"
#include "optimizer/objective/conjecture.h"

namespace omegabound {
namespace {

using kernels::kValueCount;
using Triple = Parts<double>::Triple;

double Least(const Triple& values) { return *std::min_element(values.begin(), values.end()); }

Triple Values(const std::vector<LinearForm>& forms, const std::vector<double>& sums) {
  return {Dot(forms[0], sums), Dot(forms[1], sums), Dot(forms[2], sums)};
}

// Images make some branches equal, and a minimum needs each only once.
Minimum Distinct(Minimum minimum) {
  auto& branches = minimum.branches;
  for (size_t b = 0; b < branches.size(); ++b) {
    minimum.written.push_back(
        b == 0 ? 0 : minimum.written.back() + (branches[b] == branches[b - 1] ? 0 : 1));
  }
  branches.erase(std::unique(branches.begin(), branches.end()), branches.end());
  return minimum;
}

// The paper's section 2.4: a minimum for each level and region.
class LevelsAssembly final : public Assembly {
 public:
  explicit LevelsAssembly(const Layout& layout) : Assembly(layout) {}

  std::vector<Minimum> Minima() const override {
    std::vector<Minimum> minima;
    minima.reserve(layout_.tallies.size() + 2);
    for (int tally = 0; tally < Size(layout_.tallies); ++tally) minima.push_back(OverRoles(tally));
    minima.push_back(Distinct({"level 2", false, 1, ByAxis(kernels::kLevel2)}));
    std::vector<LinearForm> sizes = ByAxis(kernels::kMatrixSize);
    for (double& coefficient : sizes[kZ]) coefficient /= layout_.program.k.get_d();
    minima.push_back(Distinct({"matrix size", true, 1, sizes}));
    return minima;
  }

  void Describe(const std::vector<double>& sums, Parts<double>& parts) const override {
    const std::vector<Permutation> group = Group(layout_.program.axes);
    for (int tally = 0; tally < Size(layout_.tallies); ++tally) {
      const auto [level, region] = layout_.tallies[tally];
      if (level > layout_.program.level) continue;
      Triple roles = Values(OverRoles(tally).branches, sums);
      parts.e_level[level] += Least(roles);
      for (double& value : roles) value /= static_cast<double>(group.size());
      for (const Permutation& g : group) {
        parts.level_roles[level][ImageOfRegion(g, region) - 1] = roles;
      }
    }
    parts.e2_axes = Values(ByAxis(kernels::kLevel2), sums);
    parts.e_level[2] = Least(*parts.e2_axes);
  }

 private:
  std::vector<LinearForm> ByAxis(kernels::Slot kind) const {
    return {OfAxis(kind, kX), OfAxis(kind, kY), OfAxis(kind, kZ)};
  }
};

// Proudfoot and Perrault: the three levels below the root share their minima.
class SharedAssembly final : public Assembly {
 public:
  explicit SharedAssembly(const Layout& layout) : Assembly(layout) {}

  std::vector<Minimum> Minima() const override {
    std::vector<Minimum> minima = Rounds();
    for (int tally = 0; tally < Size(layout_.tallies); ++tally) {
      if (layout_.tallies[tally].level > layout_.program.level) minima.push_back(OverRoles(tally));
    }
    LinearForm mean(layout_.tallies.size() * kValueCount);
    for (const int axis : {kX, kY, kZ}) {
      AddScaled(mean, 1.0 / 3, OfAxis(kernels::kMatrixSize, axis));
    }
    minima.push_back({"matrix size", true, 1, {mean}});
    return minima;
  }

  void Describe(const std::vector<double>& sums, Parts<double>& parts) const override {
    for (const int level : {2, 3, 4}) parts.e_vectors[level] = Values(Levels(level, level), sums);
    for (const Minimum& round : Rounds()) {
      parts.rounds.push_back(Least(Values(round.branches, sums)));
    }
    const double d =
        3 * parts.rounds[2] - std::accumulate(parts.rounds.begin(), parts.rounds.end(), 0.0);
    if (std::isfinite(d)) parts.d = d;
  }

 private:
  // S - D / K is the middle round times 1 - 2 / K, and each of the others times 1 / K.
  std::vector<Minimum> Rounds() const {
    const double side = Fraction(1, layout_.program.batches).get_d();
    return {{"round 1", false, side, Levels(4, 4)},
            {"round 2", false, side, Levels(3, 4)},
            {"round 3", false, 1 - 2 * side, Levels(2, 4)},
            {"round 4", false, side, Levels(2, 3)},
            {"round 5", false, side, Levels(2, 2)}};
  }

  // e_lowest + ... + e_highest, by role.
  std::vector<LinearForm> Levels(int lowest, int highest) const {
    std::vector<LinearForm> roles(3, LinearForm(layout_.tallies.size() * kValueCount));
    for (int tally = 0; tally < Size(layout_.tallies); ++tally) {
      const int level = layout_.tallies[tally].level;
      for (int role = 0; role < 3; ++role) {
        if (level >= lowest && level <= highest) {
          AddScaled(roles[role], 1, OfTally(tally, kernels::kRetained + role));
        }
        if (lowest == 2) AddScaled(roles[role], 1, OfTally(tally, kernels::kLevel2 + role));
      }
    }
    return roles;
  }
};

}  // namespace

double Dot(const LinearForm& form, const std::vector<double>& sums) {
  return std::inner_product(form.begin(), form.end(), sums.begin(), 0.0);
}

void AddScaled(LinearForm& form, double scale, const LinearForm& term) {
  for (size_t i = 0; i < form.size(); ++i) form[i] += scale * term[i];
}

std::unique_ptr<Assembly> Assembly::For(const Layout& layout) {
  if (layout.program.IsConjecture()) return MakeConjecturedAssembly(layout);
  if (layout.program.extraction == Extraction::kShared) {
    return std::make_unique<SharedAssembly>(layout);
  }
  return std::make_unique<LevelsAssembly>(layout);
}

LinearForm Assembly::OfTally(int tally, int value) const {
  LinearForm form(layout_.tallies.size() * kValueCount);
  form[tally * kValueCount + value] = 1;
  return form;
}

LinearForm Assembly::OfAxis(kernels::Slot kind, int axis) const {
  LinearForm form(layout_.tallies.size() * kValueCount);
  const std::vector<Permutation> group = Group(layout_.program.axes);
  for (int tally = 0; tally < Size(layout_.tallies); ++tally) {
    for (const Permutation& g : group) {
      const Permutation& axes = AxesByRole(ImageOfRegion(g, layout_.tallies[tally].region));
      const auto role = std::find(axes.begin(), axes.end(), axis) - axes.begin();
      form[tally * kValueCount + kind + role] += 1 / static_cast<double>(group.size());
    }
  }
  return form;
}

Minimum Assembly::OverRoles(int tally) const {
  const auto [level, region] = layout_.tallies[tally];
  const std::string where = level > layout_.program.level ? "root" : absl::StrCat("level ", level);
  Minimum minimum = {absl::StrCat(where, " region ", region), false, 1, {}};
  minimum.region = region;
  for (int role = 0; role < 3; ++role) {
    minimum.branches.push_back(OfTally(tally, kernels::kRetained + role));
  }
  return minimum;
}

}  // namespace omegabound
