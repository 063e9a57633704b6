#include "verifier/assembly.h"

#include "verifier/require.h"

namespace omegabound::verifier {
namespace {

void AddMultiple(Triple& sum, const Rational& factor, const Triple& term) {
  for (size_t i = 0; i < sum.size(); ++i) sum[i] += factor * term[i];
}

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
class LevelsAssembly final : public Assembly {
 public:
  void CheckProgram(const Program& /*program*/) const override {}

  void Assemble(const Certificate& certificate, const Totals& totals,
                Parts<LowerBound>& parts) const override {
    const Program& program = certificate.program;
    const std::vector<Permutation> group = Group(program.axes);
    for (const auto& [level, listed] : totals.levels) {
      // An image turns a block's region into another, and leaves each role's value as it is.
      auto& regions = parts.level_roles[level];
      for (const Permutation& g : group) {
        for (int region = 1; region <= kRegionCount; ++region) {
          AddMultiple(regions[ImageOfRegion(g, region) - 1], Fraction(1, group.size()),
                      AsRational(listed[region - 1]));
        }
      }
      for (const Triple& roles : regions) parts.e_level[level] += Min(roles);
    }

    parts.e2_axes = MeanOverImages(program.axes, totals.level2_axes);
    parts.e_level[2] = Min(*parts.e2_axes);

    parts.e_total = parts.e_root;
    for (const auto& [level, exponent] : parts.e_level) parts.e_total += exponent;
    const Triple& sizes = parts.m_axes = MeanOverImages(program.axes, totals.matrix_size);
    parts.m_total = Min({sizes[kX], sizes[kY], Rational(1 / program.k) * sizes[kZ]});
  }
};

// Proudfoot and Perrault, theorem "Final assembly". No sum here changes under an axis image.
class SharedAssembly final : public Assembly {
 public:
  void CheckProgram(const Program& program) const override {
    Require(program.level == kSharedExtractionLevel, "shared-level", "level",
            "shared extraction needs level 4");
    Require(program.k == 1, "shared-k", "k", "shared extraction needs k = 1");
    Require(program.batches >= 2, "batches", "batches", "shared extraction needs 2 or more");
  }

  void Assemble(const Certificate& certificate, const Totals& totals,
                Parts<LowerBound>& parts) const override {
    auto& e = parts.e_vectors;
    for (const auto& [level, regions] : totals.levels) {
      for (const FixedTriple& roles : regions) AddMultiple(e[level], 1, AsRational(roles));
    }
    e[2] = AsRational(totals.level2_roles);

    std::vector<LowerBound>& rounds = parts.rounds;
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
    parts.d = 2 * middle.value() - others.value();

    parts.m_axes = MeanOverImages(certificate.program.axes, totals.matrix_size);
    parts.m_total = Fraction(1, 3) * (parts.m_axes[0] + parts.m_axes[1] + parts.m_axes[2]);
  }
};

}  // namespace

const Assembly& Assembly::For(Extraction extraction) {
  static const LevelsAssembly levels;
  static const SharedAssembly shared;
  if (extraction == Extraction::kShared) return shared;
  return levels;
}

}  // namespace omegabound::verifier
