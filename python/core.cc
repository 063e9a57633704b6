// omegabound._core: library/ in Python's types. The package's public names are written in Python.
#include <nanobind/ndarray.h>
#include <nanobind/stl/array.h>
#include <nanobind/stl/map.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/vector.h>

#include <cmath>
#include <mutex>

#include "common/io/output.h"
#include "library/export.h"
#include "library/inspection.h"
#include "library/point_objective.h"
#include "library/save.h"
#include "library/search.h"
#include "python/without_gil.h"
#include "verifier/figures.h"

namespace omegabound::python {
namespace {

namespace nb = nanobind;
using library::Certified;
using library::OnBetterFile;
using Vector = nb::ndarray<const double, nb::ndim<1>, nb::c_contig, nb::device::cpu>;
using WritableVector = nb::ndarray<double, nb::ndim<1>, nb::c_contig, nb::device::cpu>;
using Text = std::optional<std::string>;

struct EvaluatedPoint {
  Solution solution;
  FloatBound bound;
};

EvaluatedPoint Evaluated(Solution solution) {
  FloatBound bound = library::Evaluate(solution);
  return {std::move(solution), std::move(bound)};
}

std::string PathOf(const nb::bytes& path) { return {path.c_str(), path.size()}; }
nb::bytes BytesOf(const std::string& text) { return nb::bytes(text.data(), text.size()); }

// Python may call one object from several threads.
struct LockedObjective {
  LockedObjective(const Solution& point, int threads)
      : objective(point, library::PointObjective::Path::kFast, threads) {}

  library::PointObjective objective;
  std::mutex lock;
};

// The best point, and the exception that ended the search early, or None.
std::pair<EvaluatedPoint, nb::object> Search(std::optional<int> level, std::optional<int64_t> q,
                                             bool choose_q, const Text& k, const Text& extraction,
                                             const Text& assembly, const EvaluatedPoint* start,
                                             const std::optional<nb::bytes>& recipe,
                                             std::optional<int64_t> seed, int threads,
                                             std::optional<double> time_limit,
                                             std::optional<double> target,
                                             const std::optional<nb::callable>& on_progress) {
  SearchRequest request;
  request.problem = {level, q, {}, {}, assembly};
  if (k) request.problem.k = InFile("k", [&] { return ParseRational(*k); });
  if (extraction) request.problem.extraction = ExtractionNamed(*extraction);
  if (start != nullptr) request.start = start->solution;
  if (recipe) request.recipe = PathOf(*recipe);
  request.choose_q = choose_q;
  request.seed = seed;
  request.threads = threads;
  request.time_limit = time_limit;
  request.target = target;
  LongCall call;
  SearchListener listener;
  listener.note = call.note();
  if (on_progress) {
    listener.on_step = [&](const SearchProgress& now) {
      const bool go_on = call.CallPython([&] {
        return !(*on_progress)(now.stage, now.stages, now.omega, now.seconds).is(Py_False);
      });
      if (!go_on) throw Stopped{};
    };
  }
  SearchSummary result = call.Start([&] { return library::Search(std::move(request), listener); });
  nb::object error = nb::none();
  try {
    // Through Python, so that a failure of ours becomes the exception that it always does.
    nb::cpp_function([&] {
      call.Finish();
      if (result.failure) std::rethrow_exception(result.failure);
    })();
  } catch (const nb::python_error& raised) {
    error = nb::borrow(raised.value());
  }
  return {{std::move(result.best), std::move(result.bound)}, error};
}

auto RegionsOf(const std::vector<Solution::Region>& regions) {
  std::vector<std::tuple<int, double, std::vector<double>, std::vector<int>>> listed;
  listed.reserve(regions.size());
  for (const auto& [region, weight, alpha, children] : regions)
    listed.emplace_back(region, weight, alpha, children);
  return listed;
}

void BindPoint(nb::module_& module) {
  using P = const EvaluatedPoint&;
  nb::class_<EvaluatedPoint>(module, "Point")
      .def("problem",
           [](P self) {
             const Program& program = self.solution.program;
             return std::tuple(program.level, program.q, FractionText(program.k),
                               std::string(ExtractionName(program)),
                               std::string(Name(program.axes)));
           })
      .def("value",
           [](P self) {
             return std::tuple(self.bound.omega, self.bound.parts.e_total,
                               self.bound.parts.m_total);
           })
      .def("shapes",
           [](P self) {
             std::vector<int> flat;
             for (const Solution::Node& node : self.solution.nodes)
               flat.insert(flat.end(), node.shape.begin(), node.shape.end());
             return flat;
           })
      .def("masses", [](P self) { return library::NodeMasses(self.solution); })
      .def("mass_by_shape",
           [](P self) {
             const std::map<Shape, double> masses = library::MassByShape(self.solution);
             return std::vector<std::pair<Shape, double>>(masses.begin(), masses.end());
           })
      .def("root",
           [](P self) {
             return std::pair(ShapesOfLevel(self.solution.program.level),
                              RegionsOf(self.solution.root));
           })
      .def("node",
           [](P self, size_t index) {
             const Solution::Node& node = self.solution.nodes.at(index);
             return std::tuple(node.regions.empty() ? std::vector<Shape>() : Splits(node.shape),
                               RegionsOf(node.regions), node.beta, node.mu, node.roles);
           })
      .def("totals",
           [](P self) { return LongCall().Run([&] { return library::TotalsOf(self.solution); }); })
      .def("explain",
           [](P self) {
             const Explanation found =
                 LongCall().Run([&] { return library::Explain(self.solution); });
             std::vector<std::tuple<std::string, std::vector<double>, std::vector<double>>> minima;
             minima.reserve(found.minima.size());
             for (const auto& each : found.minima)
               minima.emplace_back(each.name, each.branches, each.multipliers);
             std::map<int, std::pair<std::array<double, 3>, std::array<double, 3>>> losses;
             for (const auto& [level, each] : found.losses) losses[level] = {each.bits, each.omega};
             return std::tuple(minima, losses, found.unsettled);
           })
      .def("save", [](P self, const nb::bytes& path) {
        LongCall call;
        const std::string name = PathOf(path);
        call.Run([&] {
          return library::PointOutput(name, OnBetterFile::kMovesAside, call.note())
              .Save(self.solution, self.bound.omega);
        });
      });
  module.def("search", Search, nb::arg().none(), nb::arg().none(), nb::arg(), nb::arg().none(),
             nb::arg().none(), nb::arg().none(), nb::arg().none(), nb::arg().none(),
             nb::arg().none(), nb::arg(), nb::arg().none(), nb::arg().none(), nb::arg().none());
  module.def(
      "load",
      [](const nb::bytes& path, std::optional<int64_t> q) {
        LongCall call;
        const std::string name = PathOf(path);
        return call.Run([&] {
          library::PointFile file = library::LoadPoint(name, q, call.note());
          library::CheckQ(file, name, q);
          return InFile(name, [&] { return Evaluated(std::move(file.solution)); });
        });
      },
      nb::arg(), nb::arg().none());
}

void BindObjective(nb::module_& module) {
  nb::class_<LockedObjective>(module, "Objective")
      .def("__init__",
           [](LockedObjective* self, const EvaluatedPoint& point, int threads) {
             LongCall().Run([&] { return new (self) LockedObjective(point.solution, threads); });
           })
      .def("logits", [](const LockedObjective& self) { return self.objective.logits(); })
      .def(
          "evaluate",
          [](LockedObjective& self, const Vector& logits, const WritableVector& gradient) {
            if (gradient.size() != logits.size())
              Fail("the gradient must be as long as the logits");
            const nb::gil_scoped_release no_gil;
            const std::lock_guard one_at_a_time(self.lock);
            return self.objective.Evaluate({logits.data(), logits.size()}, gradient.data()).omega;
          },
          nb::arg(), nb::arg().noconvert())
      .def("point", [](const LockedObjective& self, const Vector& logits) {
        // A copy, which no other thread can change after it is checked.
        const std::vector<double> own(logits.data(), logits.data() + logits.size());
        return LongCall().Run([&] { return Evaluated(self.objective.PointAt(own)); });
      });
}

Certified WithClaim(Certified certified, const Text& claim) {
  if (claim)
    verifier::CheckClaim(certified.verdict, InFile("claim", [&] { return ParseRational(*claim); }));
  return certified;
}

void BindCertificate(nb::module_& module) {
  nb::class_<Certified>(module, "Certificate")
      .def("data", [](const Certified& self) { return BytesOf(self.bytes); })
      .def("verdict",
           [](const Certified& self) {
             const verifier::Verdict& verdict = self.verdict;
             const Program& program = verdict.program;
             const verifier::Figures figures =
                 verifier::ShownFigures(verdict, verdict.omega, verifier::kPlaces);
             return std::tuple(FractionText(verdict.omega), figures.e_total, figures.m_total,
                               program.level, program.q, FractionText(program.k),
                               std::string(Name(program.extraction)), RestsOn(program));
           })
      .def("save", [](const Certified& self, const nb::bytes& path) {
        LongCall call;
        const std::string name = PathOf(path);
        call.Run([&] {
          if (library::IsExportName(name))
            return library::PointOutput(name, OnBetterFile::kMovesAside, call.note()).Save(self);
          library::CertificateOutput output(name, OnBetterFile::kMovesAside, call.note());
          return output.Save(library::WithCompression(self, output.WantsCompression()));
        });
      });
  module.def("certify", [](const EvaluatedPoint& point) {
    return LongCall().Run([&] { return library::Certify(point.solution); });
  });
  module.def(
      "verify_bytes",
      [](const nb::bytes& data, const Text& claim) {
        std::string bytes = PathOf(data);
        return LongCall().Run(
            [&] { return WithClaim(library::Verified(std::move(bytes)), claim); });
      },
      nb::arg(), nb::arg().none());
  module.def(
      "verify_file",
      [](const nb::bytes& path, const Text& claim) {
        const std::string name = PathOf(path);
        return LongCall().Run([&] {
          return InFile(DisplayName(name), [&] {
            return WithClaim(library::Verified(Input::Open(name).Raw()), claim);
          });
        });
      },
      nb::arg(), nb::arg().none());
}

void RaiseFailure(const std::exception_ptr& thrown, void* /*payload*/) {
  try {
    std::rethrow_exception(thrown);
  } catch (const Failure& failure) {
    const nb::object type = nb::module_::import_("omegabound._errors")
                                .attr(failure.code() == kRefused ? "Refused" : "BadInput");
    PyErr_SetString(type.ptr(), Printable(failure.what()).c_str());
  }
}

}  // namespace
}  // namespace omegabound::python

NB_MODULE(_core, module) {  // NOLINT(performance-unnecessary-value-param): nanobind's macro.
  namespace python = omegabound::python;
  nanobind::set_leak_warnings(false);  // Notebooks keep objects to the very end.
  nanobind::register_exception_translator(python::RaiseFailure);
  python::BindPoint(module);
  python::BindObjective(module);
  python::BindCertificate(module);
}
