// Each theorem's description, against the verifier's own code for it.
#include "common/math/theorem.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "common/files/conjecture_file.h"
#include "optimizer/objective/assembly.h"
#include "optimizer/objective/evaluate.h"
#include "optimizer/rounding/round.h"
#include "optimizer/search/recipe.h"
#include "tests/unit/points.h"
#include "verifier/verify.h"

namespace omegabound {
namespace {

// A new theorem is among these as soon as it has a description.
std::vector<Program> AProgramOfEachTheorem() {
  std::vector<Program> programs;
  for (const char* name : ExtractionNames()) {
    Program program = Kind(4, Axes::kSwap, Words::kOrbits, 1, ExtractionNamed(name));
    program.level = program.Demands().only_level.value_or(program.level);
    if (!program.Demands().only_square) program.k = Fraction(3, 4);
    programs.push_back(program);
  }
  return programs;
}

TEST(Theorems, TheVerifierGivesEachTermOfTheDescriptionTheOptimizersValue) {
  for (const Program& program : AProgramOfEachTheorem()) {
    SCOPED_TRACE(Label(program));
    const Solution point = RandomPoint(program, 1);
    const FloatBound found = EvaluateSolution(point);
    const verifier::Verdict proved = verifier::ProveBound(Round(point));
    EXPECT_NEAR(found.omega, proved.omega.get_d(), 1e-9);
    ASSERT_EQ(found.parts.terms.size(), proved.parts.terms.size());
    for (const auto& [name, figures] : found.parts.terms) {
      ASSERT_EQ(proved.parts.terms.at(name).size(), figures.size()) << name;
      for (size_t i = 0; i < figures.size(); ++i) {
        EXPECT_NEAR(figures[i], proved.parts.terms.at(name)[i].value().get_d(), 1e-9) << name;
      }
    }
  }
}

TEST(Theorems, TheSummandsThatArePrintedAddUpToTheProvedTotal) {
  for (const Program& program : AProgramOfEachTheorem()) {
    const auto parts = verifier::ProveBound(Round(RandomPoint(program, 2))).parts;
    Rational sum = parts.e_root.value();
    for (const Summand& summand : TheoremOf(program).Summands(program)) {
      sum += parts.Of(summand).value();
      if (const auto& cost = summand.less_per_batch) {
        sum -= parts.terms.at(*cost).at(0).value() / program.batches;
      }
    }
    EXPECT_EQ(sum, parts.e_total.value()) << Label(program);
  }
}

TEST(Theorems, EachHasItsOwnNameAndABuiltInRecipe) {
  for (const Program& program : AProgramOfEachTheorem()) {
    const Theorem& theorem = TheoremOf(program);
    EXPECT_EQ(&TheoremOf(ExtractionNamed(theorem.Name())), &theorem);
    EXPECT_THAT(BuiltInRecipeNames(), testing::Contains(theorem.DefaultRecipe(program)));
  }
}

std::vector<std::string> NamesOfMinima(const Program& program) {
  std::vector<std::string> names;
  for (const LinearMinimum& minimum : MinimaOf(Layout(LaserPoint(program), 1))) {
    names.push_back(minimum.name);
  }
  return names;
}

// Solution files hold their multipliers by these names.
TEST(Theorems, TheMinimaKeepTheirNames) {
  EXPECT_THAT(NamesOfMinima(Kind(4, Axes::kAll, Words::kOrbits)),
              testing::ElementsAre("root region 1", "level 4 region 1", "level 3 region 1",
                                   "level 2", "matrix size"));
  EXPECT_THAT(NamesOfMinima(Kind(4, Axes::kAll, Words::kOrbits, 1, Extraction::kShared)),
              testing::ElementsAre("round 1", "round 2", "round 3", "round 4", "round 5",
                                   "root region 1", "matrix size"));
  Program guess = Kind(2, Axes::kAll, Words::kOrbits);
  guess.conjecture =
      ReadConjecture(R"({"E_total": [[{"root[1][0]": 6}]], "M_total": [[{"size[0]": 1}]]})", 2);
  EXPECT_THAT(NamesOfMinima(guess), testing::ElementsAre("E_total minimum 1", "M_total minimum 2"));
}

}  // namespace
}  // namespace omegabound
