#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <filesystem>

#include "library/certification.h"
#include "library/evolution/evolve.h"
#include "library/evolution/mutation.h"
#include "optimizer/search/plan.h"

namespace omegabound {
namespace {

using ::testing::HasSubstr;

Child Member(int64_t id, double omega, const std::string& family) {
  Child child;
  child.id = id;
  child.omega = omega;
  child.family = family;
  child.kept = true;
  return child;
}

TEST(Mutation, MakesEveryMoveAndOnlyValidRecipes) {
  const Program program = RequestedProgram({});
  std::mt19937_64 random(1);
  Recipe recipe = DefaultRecipe(program, false);
  std::string seen;
  for (int generation = 0; generation < 500; ++generation) {
    const Mutant mutant = Mutate(recipe, program, generation % 5 == 0, random);
    recipe = ReadRecipe(JsonDocument::Parse(RecipeText(mutant.recipe)).root());
    ASSERT_EQ(RecipeText(recipe), RecipeText(mutant.recipe));
    seen += mutant.description;
  }
  for (const char* move : {"afresh", "reheat", "revive", "perturb", "unshare", "axis symmetry",
                           "palindromes", "add a", "drop a", "swap two", "change steps"}) {
    EXPECT_TRUE(seen.find(move) != std::string::npos) << move;
  }
}

TEST(Population, KeepsRoomForAnotherFamilyAndCrownsOnlyTheCertified) {
  Population population;
  for (int id = 1; id <= 30; ++id) population.Add(Member(id, 2.4 - id * 1e-6, "symmetric"));
  EXPECT_FALSE(population.Admits(Member(31, 2.5, "symmetric")));
  EXPECT_TRUE(population.Admits(Member(31, 2.5, "plain")));
  EXPECT_FALSE(population.best().has_value());
  EXPECT_EQ(population.members().front().id, 30);
}

TEST(Evolution, AWorkerCannotClaimWhatTheVerifierRefuses) {
  const std::string path = absl::StrCat(testing::TempDir(), "evolution-", getpid());
  EvolutionOptions options;
  options.program = RequestedProgram({2, {}, {}, {}});
  options.children = 2;
  options.on_child = [](const Child& child) { EXPECT_THAT(child.failure, HasSubstr("refused")); };
  Prover forger = MakeProver();
  forger.certify = [honest = forger.certify](Solution point) {
    ++point.program.q;
    return honest(point);
  };
  EvolutionFolder folder(path, options.program);
  Evolve(folder, *MakeLocalWorkers(2, forger), MakeProver(), options);
  EXPECT_EQ(folder.failures(), 2);
  EXPECT_FALSE(folder.population().best().has_value());

  options.on_child = [](const Child& /*child*/) {};
  Evolve(folder, *MakeLocalWorkers(2, MakeProver()), MakeProver(), options);
  EXPECT_EQ(folder.children(), 4);
  EXPECT_TRUE(folder.population().best().has_value());
  std::filesystem::remove_all(path);
}

TEST(Evolution, AChildThatDivergesIsScoredAsFailed) {
  Parcel job;
  job.program = RequestedProgram({2, 1, {}, {}});
  job.time_limit = 100;
  // With q = 1, steps this large drive every leaf's entropy, and so M_total, to 0.
  job.child.recipe.stages = {{.perturb = 10, .method = MethodKind::kAdam, .learning_rate = 1e6}};
  job.program.words = Words::kPlain;
  EXPECT_THAT(Unpack(RunJob(Pack(job), MakeProver(), [] { return true; })).child.failure,
              HasSubstr("diverged"));
}

}  // namespace
}  // namespace omegabound
