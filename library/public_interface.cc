#include <algorithm>

#include "common/io/output.h"
#include "library/certification.h"
#include "omegabound/optimizer.h"
#include "optimizer/descent/iterate.h"
#include "optimizer/devices/cpu_device.h"
#include "optimizer/files/point_file.h"
#include "optimizer/objective/evaluate.h"
#include "optimizer/points/start.h"
#include "optimizer/search/backend.h"
#include "optimizer/search/plan.h"
#include "optimizer/search/search.h"

namespace omegabound {

struct Point::Data {
  Solution solution;
  bool is_fresh;  // Made by Start, and so in need of the recipe's hot stages.
};

struct PointAccess {
  static Point Make(Solution solution, bool is_fresh = false) {
    return Point(std::make_shared<Point::Data>(Point::Data{std::move(solution), is_fresh}));
  }
  static const Solution& SolutionOf(const Point& point) { return point.data_->solution; }
  static bool IsFresh(const Point& point) { return point.data_->is_fresh; }
};

absl::StatusOr<Point> Point::Start(const Problem& problem) {
  return Catching([&] {
    const Program program = RequestedProgram(
        {problem.level, problem.q, ParseRational(problem.k), ExtractionNamed(problem.extraction)});
    return PointAccess::Make(LaserPoint(program), true);
  });
}

absl::StatusOr<Point> Point::Load(const std::string& path, std::optional<int64_t> q) {
  return Catching([&] { return PointAccess::Make(LoadPoint(path, q).solution); });
}

absl::Status Point::Save(const std::string& path) const {
  return Catching([&] {
           WriteAtomically(path, PointBytes(data_->solution, path));
           return true;
         })
      .status();
}

Problem Point::problem() const {
  const Program& program = data_->solution.program;
  return {program.level, program.q, ExactText(program.k), Name(program.extraction)};
}

// In the layout of one lane, which is the same on every machine.
std::vector<double> Point::Logits() const {
  return ToLogits(Layout(data_->solution, 1), data_->solution);
}

absl::StatusOr<Point> Point::WithLogits(const std::vector<double>& logits) const {
  return Catching([&] {
    const Layout layout(data_->solution, 1);
    if (logits.size() != static_cast<size_t>(layout.logit_count)) {
      Fail("expected ", layout.logit_count, " logits, not ", logits.size());
    }
    if (!std::all_of(logits.begin(), logits.end(), [](double x) { return std::isfinite(x); })) {
      Fail("a logit is not a finite number");
    }
    return PointAccess::Make(FromLogits(layout, logits));
  });
}

absl::StatusOr<Evaluation> Evaluate(const Point& point) {
  return Catching([&] {
    const std::unique_ptr<Device> device = MakeCpuDevice(ScalarKernels(), 0);
    Iterate iterate(*device, PointAccess::SolutionOf(point), {});
    iterate.objective.SetSmoothing({.max_entropy = kPreciseMaxEntropy});
    const Objective::Value value = iterate.Evaluate(iterate.point);
    if (!std::isfinite(value.omega)) Fail(kNoMatrixSize);
    iterate.objective.Gradient(iterate.gradient.data());
    return Evaluation{value.omega, value.e_total / kernels::kLog2, value.m_total / kernels::kLog2,
                      iterate.gradient.Download()};
  });
}

absl::StatusOr<Point> Search(const Point& start, const SearchOptions& options) {
  return Catching([&] {
    if (options.seed < 0) Fail("the seed is negative");
    Solution solution = PointAccess::SolutionOf(start);
    const std::unique_ptr<Device> device =
        OpenDevice(BackendNamed(options.backend), options.threads, solution.program);
    std::optional<Recipe> recipe;
    if (PointAccess::IsFresh(start)) recipe = DefaultRecipe(solution.program, false);
    if (!options.recipe.empty()) recipe = LoadRecipe(options.recipe);
    const SearchRecord plan = PlanFrom(solution, recipe, options.seed);
    if (PointAccess::IsFresh(start)) solution = FreshPoint(*device, solution.program, plan);
    SearchControl control;
    control.time_limit = options.time_limit.value_or(control.time_limit);
    control.target = options.target.value_or(control.target);
    control.on_step = [&](const SearchStatus& status) {
      return !options.on_progress ||
             options.on_progress({status.stage, status.stages, status.best_omega, status.seconds});
    };
    SearchSummary summary = RunSearch(*device, std::move(solution), plan, control);
    const bool fell_back =
        PointAccess::IsFresh(start) && plan.recipe.start != Start::kLaser &&
        EvaluateOn(*device, PointAccess::SolutionOf(start)).omega < summary.omega;
    return fell_back ? start : PointAccess::Make(std::move(summary.best));
  });
}

absl::StatusOr<std::string> Certify(const Point& point) {
  return Catching([&] { return MakeProver().certify(PointAccess::SolutionOf(point)); });
}

}  // namespace omegabound
