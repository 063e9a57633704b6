// The search. Python fills in the library's own request, field by field. So a new option takes one
// line in BindSearch, and an argument of `search` in omegabound/_search.py.
#include "library/search.h"

#include <exception>
#include <utility>

#include "python/bindings.h"
#include "python/without_gil.h"

namespace omegabound::python {
namespace {

using ProgressCallback = nb::typed<nb::callable, nb::object(SearchProgress)>;  // See gil.h.

// A search that an exception ends still has a best point, which the user should get. So Python
// first takes the point, and then calls Finish.
struct SearchOutcome {
  // Raises what ended the search early, if anything did, and turns its notes into warnings.
  void Finish() {
    call.Finish();
    if (failure) std::rethrow_exception(failure);
  }

  EvaluatedPoint point;
  Ending ending;
  LongCall call;
  std::exception_ptr failure;
};

// `start` is not a field for Python to set, which would copy a large point twice.
SearchOutcome SearchWithoutGil(SearchRequest request, const EvaluatedPoint* start,
                               const std::optional<ProgressCallback>& on_progress) {
  if (start != nullptr) request.start = start->solution;
  LongCall call;
  SearchListener listener;
  listener.note = call.note();
  if (on_progress) {
    listener.on_step = [&](const SearchProgress& now) {
      const bool go_on = call.CallPython([&] { return !(*on_progress)(now).is(Py_False); });
      if (!go_on) throw Stopped{};
    };
  }
  SearchSummary summary = call.Start([&] { return library::Search(std::move(request), listener); });
  return {{std::move(summary.best), std::move(summary.bound)},
          summary.ending,
          std::move(call),
          summary.failure};
}

// The value of Point.ending.
const char* EndingOf(const SearchOutcome& outcome) {
  switch (outcome.ending) {
    case Ending::kFinished:
      return "finished";
    case Ending::kTarget:
      return "target";
    case Ending::kTimeLimit:
      return "time limit";
    case Ending::kStopped:
      return "stopped";
    case Ending::kDiverged:
      return "diverged";
    case Ending::kFailed:
      break;
  }
  return "failed";
}

void BindProblemRequest(nb::module_& module) {
  nb::class_<ProblemRequest>(module, "ProblemRequest")
      .def_rw("level", &ProblemRequest::level)
      .def_rw("q", &ProblemRequest::q)
      .def_rw("assembly", &ProblemRequest::assembly)
      .def(
          "set_k",
          [](ProblemRequest& self, const std::string& text) {
            self.k = InFile("k", [&] { return ParseRational(text); });
          },
          nb::arg("text"))
      .def(
          "set_extraction",
          [](ProblemRequest& self, const std::string& name) {
            self.extraction = ExtractionNamed(name);
          },
          nb::arg("name"));
}

}  // namespace

void BindSearch(nb::module_& module) {
  BindProblemRequest(module);
  nb::class_<SearchRequest>(module, "SearchRequest")
      .def(nb::init<>())
      .def_rw("problem", &SearchRequest::problem)
      .def_rw("choose_q", &SearchRequest::choose_q)
      .def_rw("recipe_text", &SearchRequest::recipe_text)
      .def_rw("seed", &SearchRequest::seed)
      .def_rw("threads", &SearchRequest::threads)
      .def_rw("time_limit", &SearchRequest::time_limit)
      .def_rw("target", &SearchRequest::target)
      .def(
          "set_recipe",
          [](SearchRequest& self, const nb::bytes& path) { self.recipe = StringOf(path); },
          nb::arg("path"));
  nb::class_<SearchProgress>(module, "SearchProgress")
      .def_ro("stage", &SearchProgress::stage)
      .def_ro("stages", &SearchProgress::stages)
      .def_ro("omega", &SearchProgress::omega)
      .def_ro("seconds", &SearchProgress::seconds);
  nb::class_<SearchOutcome>(module, "SearchOutcome")
      .def_ro("point", &SearchOutcome::point)
      .def_prop_ro("ending", EndingOf)
      .def("finish", &SearchOutcome::Finish);
  module.def("search", SearchWithoutGil, nb::arg("request"), nb::arg("start").none(),
             nb::arg("on_progress").none());
}

}  // namespace omegabound::python
