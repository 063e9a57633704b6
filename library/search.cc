#include "library/search.h"

#include <cmath>

#include "common/work/stopwatch.h"
#include "common/work/threads.h"
#include "common/work/watch.h"
#include "library/load.h"
#include "optimizer/objective/evaluate.h"
#include "optimizer/points/start.h"
#include "optimizer/search/backend.h"
#include "optimizer/search/plan.h"
#include "optimizer/search/search.h"

namespace omegabound::library {
namespace {

// A file that is nearly read is worth the wait.
constexpr double kSecondsToFinishReading = 0.6;

FloatBound Finite(FloatBound bound, const std::string& name) {
  if (!std::isfinite(bound.omega)) Fail(name, kNoMatrixSize);
  return bound;
}

ProblemRequest WithChosenQ(ProblemRequest request, bool choose_q, const Rational& k,
                           const Notify& note) {
  if (!choose_q) return request;
  const auto [q, finished] = BestQ(request.k.value_or(k));
  request.q = q;
  note(absl::StrCat("q = ", q, " does best at level 3", finished ? "" : ", of those tried so far"));
  return request;
}

// All that comes before the first step, within the request's limits on time and threads.
class Launched {
 public:
  Launched(SearchRequest request, const Notify& note)
      : threads_(request.threads),
        time_limit_(request.time_limit.value_or(HUGE_VAL)),
        watch_([this](const Activity&, bool go_on) { return go_on && SecondsLeft() > 0; }),
        name(request.from ? DisplayName(*request.from) : "the start") {
    CheckWithin("threads", request.threads, 0, kMostThreads);
    CheckWithin("seed", request.seed.value_or(0), 0, INT64_MAX);
    if (std::isnan(time_limit_)) Fail("the time limit is not a number");
    const Backend backend = BackendNamed(request.backend);
    const std::optional<Recipe> recipe = OrOutOfTime([&] { return Read(request, note); });
    if (request.start) {
      StartAt(std::move(*request.start), request, note);
      const Watch to_the_end(UnlessKeptWaiting());
      plan = PlanFrom(start, recipe, request.seed);
    } else {
      start = LaserPoint(RequestedProgram(WithChosenQ(request.problem, request.choose_q, 1, note)));
      plan.recipe = recipe ? *recipe : DefaultRecipe(start.program, false);
      plan.seed = request.seed.value_or(plan.seed);
    }
    {
      const Watch to_the_end(UnlessKeptWaiting());
      devices.emplace(backend, start.program, note);
    }
    if (!request.start) start = OrOutOfTime([&] { return FreshPoint(start.program, plan); });
  }

  double Seconds() const { return clock_.Seconds(); }
  double SecondsLeft() const { return time_limit_ - Seconds(); }

  template <class Action>
  std::invoke_result_t<Action> OrOutOfTime(const Action& action) const {
    try {
      return action();
    } catch (const Stopped&) {
      if (SecondsLeft() > 0) throw;
      Fail("the time limit passed before there was a point to search from");
    }
  }

 private:
  static std::optional<Recipe> Read(SearchRequest& request, const Notify& note) {
    const Watch patience(Grace(kSecondsToFinishReading));
    std::optional<Recipe> recipe;
    if (request.recipe) recipe = LoadRecipe(*request.recipe, note);
    if (request.from) request.start = LoadPoint(*request.from, request.problem.q, note).solution;
    return recipe;
  }

  void StartAt(Solution given, const SearchRequest& request, const Notify& note) {
    const Program own = given.program;
    const ProblemRequest problem = WithChosenQ(request.problem, request.choose_q, own.k, note);
    const Watch to_the_end(UnlessKeptWaiting());
    start = InFile(name, [&] { return Adapted(std::move(given), problem); });
    if (request.from && !SameProblem(own, start.program)) {
      note(absl::StrCat(name, " is for ", ProgramText(own), "; taking it to ",
                        ProgramText(start.program)));
    }
  }

  ThreadLimit threads_;
  Stopwatch clock_;
  double time_limit_;
  Watch watch_;

 public:
  std::string name;
  std::optional<DeviceChoice> devices;
  Solution start;
  SearchRecord plan;
};

std::string PlanText(const Launched& run) {
  const SearchRecord& plan = run.plan;
  return absl::StrCat(
      plan.stages_done > 0 ? absl::StrCat("resuming at stage ", plan.stages_done + 1, ": ") : "",
      ProgramText(run.start.program), "; recipe ",
      plan.recipe.name.empty() ? "from a file" : plan.recipe.name, ", seed ", plan.seed, "; ",
      run.devices->current().Name());
}

}  // namespace

SearchResult Search(SearchRequest request, const SearchListener& listener) {
  SearchControl control;
  control.target = request.target.value_or(control.target);
  Launched run(std::move(request), listener.note);
  listener.on_plan(PlanText(run));
  control.time_limit = run.SecondsLeft();
  control.on_checkpoint = listener.on_checkpoint;
  control.device_for = [&](const Solution& point) -> Device& { return run.devices->For(point); };
  control.on_step = [&](const SearchStatus& status) {
    return !listener.on_step ||
           listener.on_step({status.stage, status.stages, status.best_omega, run.Seconds()});
  };
  SearchSummary summary = run.OrOutOfTime(
      [&] { return RunSearch(run.devices->current(), std::move(run.start), run.plan, control); });
  // The Watch, which knows the same limit, may have been first.
  if (summary.ending == Ending::kStopped && run.SecondsLeft() <= 0)
    summary.ending = Ending::kTimeLimit;
  SearchResult result = {std::move(summary.best),
                         {summary.omega, {}},
                         summary.failure,
                         kEndingNames.at(static_cast<size_t>(summary.ending)),
                         run.devices->current().Name(),
                         summary.evaluations,
                         run.Seconds()};
  if (!std::isfinite(summary.omega) && summary.failure) std::rethrow_exception(summary.failure);
  if (!std::isfinite(summary.omega)) Fail(run.name, ": ", kNoMatrixSize);
  try {
    const Watch to_the_end(UnlessKeptWaiting());
    if (!result.failure) result.bound = EvaluateOn(run.devices->current(), result.best);
  } catch (const std::exception&) {
    result.failure = std::current_exception();
  }
  return result;
}

SearchResult EvaluateStart(SearchRequest request, const Notify& note) {
  Launched run(std::move(request), note);
  const FloatBound bound = run.OrOutOfTime([&] {
    const Watch patience(Grace(kSecondsToFinishReading));
    return Finite(EvaluateOn(run.devices->current(), run.start), run.name + ": ");
  });
  return {std::move(run.start), bound};
}

Program ChooseProgram(ProblemRequest request, bool choose_q, const Program& otherwise,
                      const Notify& note) {
  request = WithChosenQ(request, choose_q, otherwise.k, note);
  return RequestedProgram({request.level.value_or(otherwise.level), request.q.value_or(otherwise.q),
                           request.k.value_or(otherwise.k),
                           request.extraction.value_or(otherwise.extraction)});
}

Solution ClassicalStart(const ProblemRequest& request) {
  return LaserPoint(RequestedProgram(request));
}

FloatBound Evaluate(const Solution& point) { return Finite(EvaluateSolution(point), ""); }

std::vector<std::string> RecipeNames() { return BuiltInRecipeNames(); }

}  // namespace omegabound::library
