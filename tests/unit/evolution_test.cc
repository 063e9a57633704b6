#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <filesystem>

#include "common/work/watch.h"
#include "library/certification.h"
#include "library/evolution/evolve.h"
#include "library/evolution/job.h"
#include "library/evolution/mutation.h"
#include "library/load.h"
#include "optimizer/search/plan.h"
#include "solution/solution_file.h"

namespace omegabound::library {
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

TEST(Population, KeepsRoomForAnotherFamilyAndItsBestIsCertified) {
  Population population;
  for (int id = 1; id <= 30; ++id) population.Add(Member(id, 2.4 - id * 1e-6, "symmetric"));
  EXPECT_FALSE(population.Admits(Member(31, 2.5, "symmetric")));
  EXPECT_TRUE(population.Admits(Member(31, 2.5, "plain")));
  EXPECT_FALSE(population.best().has_value());
  EXPECT_EQ(population.members().front().id, 30);
}

// Returns each child with a certificate for another q.
class Forger final : public Workers {
 public:
  int Idle() const override { return 1 - Busy(); }
  int Busy() const override { return result_ ? 1 : 0; }
  void Submit(std::string job) override {
    Job result = Unpack(RunJob(job));
    Solution point = ReadSolution(JsonDocument::Parse(result.point));
    ++point.program.q;
    result.certificate = Certify(point).bytes;
    result_ = Pack(result);
  }
  std::optional<std::string> Poll() override { return std::exchange(result_, std::nullopt); }
  void Stop() override {}

 private:
  std::optional<std::string> result_;
};

TEST(Evolution, AWorkerCannotClaimWhatTheVerifierRefuses) {
  const EvolutionRequest request = {
      .folder = absl::StrCat(testing::TempDir(), "evolution-", getpid()),
      .problem = {2},
      .children = 2};
  std::string notes;
  Forger forger;
  const EvolutionResult forged =
      Evolve(request, forger, [&](const std::string& note) { notes += note; });
  EXPECT_THAT(notes, HasSubstr("refused"));
  EXPECT_EQ(forged.failures, 2);
  EXPECT_FALSE(forged.best.has_value());

  const EvolutionResult honest = Evolve(request, *MakeLocalWorkers(2), IgnoreNote);
  EXPECT_EQ(honest.children, 4);
  EXPECT_TRUE(honest.best.has_value());
  std::filesystem::remove_all(request.folder);
}

TEST(Evolution, AChildThatIsStoppedIsNoSuccess) {
  Job job;
  job.program = RequestedProgram({3});
  job.time_limit = 100;
  job.child.recipe.stages = {{.method = MethodKind::kAdam, .steps = 1e9}};
  // A child that is stopped before it has a point has failed, so wait longer each time.
  Child child;
  for (int heartbeats = 1; !child.stopped || !child.failure.empty(); heartbeats *= 2) {
    ASSERT_LT(heartbeats, 1000) << child.failure;
    int calls = 0;
    const Watch watch([&](const Activity&) { return ++calls < heartbeats; });
    child = Unpack(RunJob(Pack(job))).child;
    ASSERT_THAT(ChildText(child), ::testing::Not(HasSubstr(R"("status":"ok")")));
  }
  EXPECT_EQ(child.failure, "");
  EXPECT_THAT(ChildText(child), HasSubstr(R"("status":"stopped")"));
}

TEST(Evolution, AChildThatDivergesIsScoredAsFailed) {
  Job job;
  job.program = RequestedProgram({2, 1, {}, {}});
  job.time_limit = 100;
  // With q = 1, steps this large drive every leaf's entropy, and so M_total, to 0.
  job.child.recipe.stages = {{.perturb = 10, .method = MethodKind::kAdam, .learning_rate = 1e6}};
  job.program.words = Words::kPlain;
  EXPECT_THAT(Unpack(RunJob(Pack(job))).child.failure, HasSubstr("diverged"));
}

}  // namespace
}  // namespace omegabound::library
