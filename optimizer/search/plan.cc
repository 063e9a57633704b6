#include "optimizer/search/plan.h"

#include <map>

#include "common/failure.h"
#include "common/limits.h"
#include "optimizer/devices/cpu_device.h"
#include "optimizer/points/square.h"
#include "optimizer/points/start.h"
#include "optimizer/points/symmetry.h"
#include "optimizer/search/search.h"

namespace omegabound {
namespace {

Program Overridden(Program program, const ProblemRequest& request) {
  program.level = request.level.value_or(program.level);
  program.q = request.q.value_or(program.q);
  program.k = request.k.value_or(program.k);
  program.extraction = request.extraction.value_or(program.extraction);
  return program;
}

}  // namespace

Program RequestedProgram(const ProblemRequest& request) {
  Program program = Overridden({}, request);
  program.axes = program.k == 1 ? Axes::kAll : Axes::kSwap;
  program.words = Words::kOrbits;
  CheckSearchable(program);
  return program;
}

Solution Adapted(Solution point, const ProblemRequest& request) {
  const Program wanted = Overridden(point.program, request);
  if (SameProblem(wanted, point.program)) return point;
  CheckSearchable(wanted);
  if (wanted.level < point.program.level) {
    Fail("a point of level ", point.program.level, " cannot start a search at level ",
         wanted.level);
  }
  point.program.extraction = Extraction::kLevels;
  while (point.program.level < wanted.level) point = Squared(std::move(point));
  point.program = wanted;
  point.search.clear();
  if (wanted.extraction == Extraction::kShared) {
    for (size_t i = 0; i < point.nodes.size(); ++i) {
      for (Solution::Region& region : point.nodes[i].regions) {
        InFile(absl::StrCat("nodes[", i, "]: alpha"), [&] { Symmetrize(region.alpha); });
      }
    }
  }
  return wanted.k == 1 ? point : WithAxes(std::move(point), Axes::kSwap);
}

// NOLINTNEXTLINE(misc-no-recursion): once for each level.
Solution FreshPoint(Device& device, const Program& program, const SearchRecord& plan) {
  if (plan.recipe.start == Start::kUniform) return UniformPoint(program);
  if (plan.recipe.start == Start::kLaser || program.level == limits::kLowestLevel) {
    return LaserPoint(program);
  }
  const Program below = RequestedProgram({program.level - 1, program.q, program.k, {}});
  SearchRecord first;
  first.recipe = DefaultRecipe(below, false);
  first.seed = plan.seed;
  return Adapted(RunSearch(device, FreshPoint(device, below, first), first, {}).best,
                 {program.level, {}, {}, program.extraction});
}

// Omega falls and then rises with q, so this walks downhill, in strides that grow and then shrink.
int64_t BestQ(const Rational& k) {
  const std::unique_ptr<Device> device = MakeCpuDevice(BestKernels(), 1);
  std::map<int64_t, double> known;
  const auto omega = [&](int64_t q) {
    if (q < 1 || q > limits::kLargestQ) return HUGE_VAL;
    if (!known.contains(q)) {
      const Program program = RequestedProgram({3, q, k, {}});
      SearchRecord plan;
      plan.recipe = DefaultRecipe(program, false);
      known[q] = RunSearch(*device, FreshPoint(*device, program, plan), plan, {}).omega;
    }
    return known[q];
  };
  int64_t best = Program().q;
  for (int64_t stride = 1; stride > 0;) {
    const int64_t next = omega(best + stride) < omega(best) ? best + stride : best - stride;
    const bool better = omega(next) < omega(best);
    if (better) best = next;
    stride = better ? 2 * stride : stride / 2;
  }
  return best;
}

SearchRecord PlanFrom(const Solution& point, const std::optional<Recipe>& recipe,
                      std::optional<int64_t> seed) {
  const std::optional<SearchRecord> earlier = ReadRecord(point);
  SearchRecord plan = earlier.value_or(SearchRecord{});
  plan.seed = seed.value_or(plan.seed);
  if (earlier && !plan.Finished() && (!recipe || RecipeText(*recipe) == RecipeText(plan.recipe))) {
    return plan;
  }
  plan.recipe = recipe ? *recipe : DefaultRecipe(point.program, true);
  plan.stages_done = 0;
  return plan;
}

}  // namespace omegabound
