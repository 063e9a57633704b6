// Ways of writing one point must certify one bound, and rounding must cost next to nothing.
#include <gtest/gtest.h>

#include <algorithm>
#include <numeric>

#include "library/export.h"
#include "library/load.h"
#include "optimizer/objective/evaluate.h"
#include "optimizer/points/graph.h"
#include "optimizer/points/symmetry.h"
#include "optimizer/rounding/round.h"
#include "tests/unit/points.h"
#include "verifier/conditional/inequality.h"
#include "verifier/verify.h"

namespace omegabound {
namespace {

double Certified(const Solution& point) { return verifier::ProveBound(Round(point)).omega.get_d(); }

// The paper's own tree: no images, plain words, nothing shared.
Solution Unfolded(const Solution& point) {
  return Unshare(WithAxes(WithPlainWords(point), Axes::kNone), Sharing::kNone, 0);
}

TEST(Invariance, UnfoldingKeepsTheBound) {
  for (const Program& kind : SmallKinds()) {
    const Solution point = RandomPoint(kind, 1);
    EXPECT_NEAR(Certified(Unfolded(point)), Certified(point), 1e-12) << Label(kind);
  }
}

TEST(Invariance, UnfoldingKeepsTheBoundAtLevel4) {
  for (const Extraction extraction : {Extraction::kLevels, Extraction::kShared}) {
    Solution point = RandomPoint(Kind(4, Axes::kSwap, Words::kOrbits, 1, extraction), 2);
    Prune(point, 1);  // One region for each node, so that the tree stays small.
    EXPECT_NEAR(Certified(Unfolded(point)), Certified(point), 1e-12);
  }
}

TEST(Invariance, PermutingTheAxesKeepsTheBound) {
  const Solution point = RandomPoint(Kind(3, Axes::kNone, Words::kPlain), 3);
  const double omega = Certified(point);
  for (const Permutation& g : Group(Axes::kAll)) {
    EXPECT_NEAR(Certified(Permuted(point, g)), omega, 1e-13);
  }
}

TEST(Invariance, ReorderingTheNodesChangesNothing) {
  std::mt19937_64 random(4);
  for (const Program& kind : SmallKinds()) {
    const Certificate certificate = Round(RandomPoint(kind, 4));
    std::vector<int> place(certificate.nodes.size());
    std::iota(place.begin(), place.end(), 0);
    std::shuffle(place.begin(), place.end(), random);
    Certificate shuffled = certificate;
    for (size_t i = 0; i < place.size(); ++i) shuffled.nodes[place[i]] = certificate.nodes[i];
    ForEachParent(shuffled, [&](std::vector<Certificate::Region>& regions, bool /*at_root*/) {
      std::shuffle(regions.begin(), regions.end(), random);
      for (Certificate::Region& region : regions) {
        for (int& child : region.children) child = place[child];
      }
    });
    EXPECT_EQ(verifier::ProveBound(shuffled).parts.e_total.value(),
              verifier::ProveBound(certificate).parts.e_total.value());
  }
}

TEST(Rounding, AgreesWithTheOptimizer) {
  for (const Program& kind : AllKinds()) {
    const Solution point = RandomPoint(kind, 5);
    const double exact = kind.IsConjecture()
                             ? verifier::ShowInequality(Round(point)).holds_at.get_d()
                             : Certified(point);
    EXPECT_NEAR(exact, EvaluateSolution(point).omega, 1e-12) << Label(kind);
  }
}

TEST(Rounding, TakesZerosAndEntriesOfEverySize) {
  std::mt19937_64 random(6);
  for (int trial = 0; trial < 30; ++trial) {
    const Program kind = SmallKinds()[trial % SmallKinds().size()];
    Solution point = RandomPoint(kind, trial, trial % 5 * 2 + 0.5);
    ForEachParent(point, [&](Regions& regions, bool /*at_root*/) {
      for (Solution::Region& region : regions) {
        std::vector<double>& alpha = region.alpha;
        const double largest = *std::max_element(alpha.begin(), alpha.end());
        for (size_t i = 0, j = alpha.size() - 1; i <= alpha.size() / 2; ++i, --j) {
          if (std::max(alpha[i], alpha[j]) < largest && random() % 3 == 0) alpha[i] = alpha[j] = 0;
        }
        Rescale(alpha);
      }
    });
    const auto [omega, parts] = EvaluateSolution(point);
    const verifier::Verdict verdict = verifier::ProveBound(Round(point));
    EXPECT_NEAR(verdict.parts.e_total.value().get_d(), parts.e_total, 1e-9) << trial;
  }
}

TEST(Matlab, ARoundTripKeepsTheBound) {
  for (const Program& kind : SmallKinds()) {
    if (kind.words == Words::kPlain) continue;
    const Solution point = RandomPoint(kind, 7);
    const std::string bytes = library::Export(Round(point), "a.mat", library::IgnoreNote).bytes;
    const Solution back =
        library::ReadPoint(Input::FromBytes(bytes), kind.q, library::IgnoreNote).solution;
    EXPECT_NEAR(EvaluateSolution(back).omega, EvaluateSolution(point).omega, 1e-12) << Label(kind);
  }
}

}  // namespace
}  // namespace omegabound
