#include "verifier/assembly.h"

#include <cstdlib>

#include "verifier/require.h"

namespace omegabound::verifier {
namespace {

void AddMultiple(Triple& sum, const Rational& factor, const Triple& term) {
  for (size_t i = 0; i < sum.size(); ++i) sum[i] += factor * term[i];
}

std::vector<LowerBound> ListOf(const Triple& triple) { return {triple.begin(), triple.end()}; }

// Each image of the listed regions has an equal share of their weight, and moves axis W to g[W].
Triple MeanOverImages(Axes axes, const FixedTriple& by_axis) {
  const std::vector<Permutation> group = Group(axes);
  Triple mean;
  for (const Permutation& g : group) {
    for (int axis = 0; axis < 3; ++axis)
      mean[g[axis]] += Fraction(1, group.size()) * AsRational(by_axis[axis]);
  }
  return mean;
}

// The paper, section 2.4.
class LevelsAssembly final : public ExactAssembly {
 public:
  void CheckProgram(const Program& /*program*/) const override {}

  void Assemble(const Certificate& certificate, const Totals& totals,
                Parts<LowerBound>& parts) const override {
    const Program& program = certificate.program;
    const std::vector<Permutation> group = Group(program.axes);
    const Triple level2 = MeanOverImages(program.axes, totals.level2_axes);
    std::vector<LowerBound> exponents = {Min(level2)};  // E_2, E_3, and so on.
    std::vector<LowerBound> all_roles;
    for (const auto& [level, listed] : totals.levels) {
      // An image turns a block's region into another, and leaves each role's value as it is.
      std::array<Triple, kRegionCount> regions;
      for (const Permutation& g : group) {
        for (int region = 1; region <= kRegionCount; ++region) {
          AddMultiple(regions[ImageOfRegion(g, region) - 1], Fraction(1, group.size()),
                      AsRational(listed[region - 1]));
        }
      }
      LowerBound& exponent = exponents.emplace_back();
      for (const Triple& roles : regions) {
        exponent += Min(roles);
        all_roles.insert(all_roles.end(), roles.begin(), roles.end());
      }
    }
    parts.terms = {
        {"E_level", exponents}, {"level_roles", all_roles}, {"E_2_axes", ListOf(level2)}};

    parts.e_total = parts.e_root;
    for (const LowerBound& exponent : exponents) parts.e_total += exponent;
    const Triple& sizes = parts.m_axes = MeanOverImages(program.axes, totals.matrix_size);
    parts.m_total = Min({sizes[kX], sizes[kY], Rational(1 / program.k) * sizes[kZ]});
  }
};

// Proudfoot and Perrault, theorem "Final assembly". No sum here changes under an axis image.
class SharedAssembly final : public ExactAssembly {
 public:
  void CheckProgram(const Program& program) const override {
    Require(program.level == 4, "shared-level", "level", "shared extraction needs level 4");
    Require(program.k == 1, "shared-k", "k", "shared extraction needs k = 1");
    Require(program.batches >= 2, "batches", "batches", "shared extraction needs 2 or more");
  }

  void Assemble(const Certificate& certificate, const Totals& totals,
                Parts<LowerBound>& parts) const override {
    std::map<int, Triple> e;  // By level and role.
    for (const auto& [level, regions] : totals.levels) {
      for (const FixedTriple& roles : regions) AddMultiple(e[level], 1, AsRational(roles));
    }
    e[2] = AsRational(totals.level2_roles);

    std::vector<LowerBound> rounds;
    for (const std::vector<int>& levels : {std::vector{4}, {4, 3}, {4, 3, 2}, {3, 2}, {2}}) {
      Triple sum;
      for (const int level : levels) AddMultiple(sum, 1, e[level]);
      rounds.push_back(Min(sum));
      Require(rounds.back().value() > 0, "rounds", "extraction", "round ", rounds.size(),
              " is not shown to be positive");
    }

    // D = 3S - (all five rounds). So S - D / K = (1 - 2 / K) S + (the other four) / K, in which
    // no factor is negative, and lower bounds on the rounds will do.
    const LowerBound& middle = rounds[2];
    const LowerBound others = rounds[0] + rounds[1] + rounds[3] + rounds[4];
    const Rational per_batch = Fraction(1, certificate.program.batches);
    parts.e_total = parts.e_root + Rational(1 - 2 * per_batch) * middle + per_batch * others;
    const LowerBound d(2 * middle.value() - others.value());  // Exactly that of these rounds.
    parts.terms = {{"e_2", ListOf(e[2])},
                   {"e_3", ListOf(e[3])},
                   {"e_4", ListOf(e[4])},
                   {"rounds", rounds},
                   {"D", {d}}};

    parts.m_axes = MeanOverImages(certificate.program.axes, totals.matrix_size);
    parts.m_total = Fraction(1, 3) * (parts.m_axes[0] + parts.m_axes[1] + parts.m_axes[2]);
  }
};

}  // namespace

const ExactAssembly& ExactAssembly::For(Extraction extraction) {
  static const LevelsAssembly levels;
  static const SharedAssembly shared;
  switch (extraction) {
    case Extraction::kLevels:
      return levels;
    case Extraction::kShared:
      return shared;
  }
  std::abort();
}

}  // namespace omegabound::verifier
