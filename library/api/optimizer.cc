// The public C++ interface, as a front on library/.
#include "omegabound/optimizer.h"

#include <cmath>
#include <iostream>

#include "common/io/printable.h"
#include "common/work/threads.h"
#include "common/work/watch.h"
#include "library/load.h"
#include "library/point_objective.h"
#include "library/save.h"
#include "library/search.h"

namespace omegabound {

using library::PointObjective;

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

struct Objective::Data : PointObjective {
  using PointObjective::PointObjective;
};

namespace {

// The interface has no other way to say what a user must know.
void NoteOnStandardError(const std::string& note) {
  std::cerr << absl::StrCat("omegabound: ", Printable(note), "\n");
}

Evaluation EvaluateWith(PointObjective& objective, const std::vector<double>& logits) {
  std::vector<double> gradient(logits.size());
  const PointObjective::Value value = objective.Evaluate(logits, gradient.data());
  if (!std::isfinite(value.omega)) Fail(kNoMatrixSize);
  return {value.omega, value.e_total, value.m_total, std::move(gradient)};
}

}  // namespace

absl::StatusOr<Point> Point::Start(const Problem& problem) {
  return Catching([&] {
    const ProblemRequest request = {problem.level, problem.q, ParseRational(problem.k),
                                    ExtractionNamed(problem.extraction)};
    return PointAccess::Make(library::ClassicalStart(request), true);
  });
}

absl::StatusOr<Point> Point::Load(const std::string& path, std::optional<int64_t> q) {
  return Catching(
      [&] { return PointAccess::Make(library::LoadPoint(path, q, NoteOnStandardError).solution); });
}

absl::Status Point::Save(const std::string& path) const {
  return Catching([&] {
           library::PointOutput output(path, library::OnBetterFile::kMovesAside,
                                       NoteOnStandardError);
           const auto bound = Catching([&] { return library::Evaluate(data_->solution); });
           return output.Save(data_->solution, bound.ok() ? bound->omega : HUGE_VAL);
         })
      .status();
}

Problem Point::problem() const {
  const Program& program = data_->solution.program;
  return {program.level, program.q, ExactText(program.k), ExtractionName(program)};
}

std::vector<double> Point::Logits() const {
  return PointObjective(data_->solution, PointObjective::Path::kPortable).logits();
}

absl::StatusOr<Point> Point::WithLogits(const std::vector<double>& logits) const {
  return Catching([&] {
    return PointAccess::Make(
        PointObjective(data_->solution, PointObjective::Path::kPortable).PointAt(logits));
  });
}

absl::StatusOr<Evaluation> Evaluate(const Point& point) {
  return Catching([&] {
    PointObjective objective(PointAccess::SolutionOf(point), PointObjective::Path::kPortable);
    return EvaluateWith(objective, objective.logits());
  });
}

absl::StatusOr<Objective> Objective::Of(const Point& point, int threads) {
  return Catching([&] {
    return Objective(std::make_shared<Data>(PointAccess::SolutionOf(point),
                                            PointObjective::Path::kFast, threads));
  });
}

const std::vector<double>& Objective::logits() const { return data_->logits(); }

absl::StatusOr<Evaluation> Objective::Evaluate(const std::vector<double>& logits) {
  return Catching([&] { return EvaluateWith(*data_, logits); });
}

absl::StatusOr<Point> Objective::PointAt(const std::vector<double>& logits) const {
  return Catching([&] { return PointAccess::Make(data_->PointAt(logits)); });
}

absl::StatusOr<Point> Search(const Point& start, const SearchOptions& options) {
  return Catching([&] {
    const Solution& given = PointAccess::SolutionOf(start);
    const Program& program = given.program;
    SearchRequest request;
    if (PointAccess::IsFresh(start)) {
      request.problem = {program.level, program.q, program.k, program.extraction};
    } else {
      request.start = given;
    }
    if (!options.recipe.empty()) request.recipe = options.recipe;
    request.seed = options.seed;
    request.threads = std::clamp(options.threads, 0, kMostThreads);
    request.backend = options.backend;
    request.time_limit = options.time_limit;
    request.target = options.target;
    SearchListener listener;
    listener.note = NoteOnStandardError;
    if (options.on_progress) {
      listener.on_step = [&](const SearchProgress& now) {
        if (!options.on_progress({now.stage, now.stages, now.omega, now.seconds})) throw Stopped{};
      };
    }
    SearchSummary result = library::Search(std::move(request), listener);
    if (result.failure) std::rethrow_exception(result.failure);
    // A recipe may have a start of its own.
    const bool fell_back =
        PointAccess::IsFresh(start) && library::Evaluate(given).omega < result.bound.omega;
    return fell_back ? start : PointAccess::Make(std::move(result.best));
  });
}

absl::StatusOr<std::string> Certify(const Point& point) {
  return Catching([&] { return library::Certify(PointAccess::SolutionOf(point)).bytes; });
}

}  // namespace omegabound
