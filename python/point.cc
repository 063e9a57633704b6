// Points: loading and saving one, and looking into it.
#include "common/math/theorem.h"
#include "library/inspection.h"
#include "library/load.h"
#include "library/save.h"
#include "library/search.h"
#include "python/bindings.h"
#include "python/without_gil.h"
#include "solution/solution_file.h"

namespace omegabound::python {
namespace {

constexpr const char* kQAsKeyword = "q=5";

EvaluatedPoint LoadEvaluated(const nb::bytes& path, std::optional<int64_t> q) {
  LongCall call;
  const std::string name = StringOf(path);
  return call.Run([&] {
    library::PointFile file = library::LoadPoint(name, q, call.note(), kQAsKeyword);
    library::CheckQ(file, name, q);
    return InFile(name, [&] { return Evaluated(std::move(file.solution)); });
  });
}

// `data` is what a file would hold, and `name` is what messages call it.
EvaluatedPoint LoadFromMemory(const nb::bytes& data, const std::string& name,
                              std::optional<int64_t> q) {
  LongCall call;
  const absl::string_view bytes(data.c_str(), data.size());
  const Notify note = [&](const std::string& text) { call.note()(absl::StrCat(name, ": ", text)); };
  return call.Run([&] {
    library::PointFile file = InFile(
        name, [&] { return library::ReadPoint(Input::FromBytes(bytes), q, note, kQAsKeyword); });
    library::CheckQ(file, name, q);
    return InFile(name, [&] { return Evaluated(std::move(file.solution)); });
  });
}

nb::bytes SolutionBytes(const EvaluatedPoint& point) {
  const std::string text = LongCall().Run([&] { return SolutionText(point.solution); });
  return nb::bytes(text.data(), text.size());
}

void SavePoint(const EvaluatedPoint& point, const nb::bytes& path) {
  LongCall call;
  const std::string name = StringOf(path);
  call.Run([&] {
    return library::PointOutput(name, library::OnBetterFile::kMovesAside, call.note())
        .Save(point.solution, point.bound.omega);
  });
}

// Three numbers for each node, in one list: NumPy reads that much faster than a list of lists.
std::vector<int> FlatShapes(const EvaluatedPoint& point) {
  std::vector<int> flat;
  for (const Solution::Node& node : point.solution.nodes)
    flat.insert(flat.end(), node.shape.begin(), node.shape.end());
  return flat;
}

// A Shape would become a list, which cannot be a key in Python.
auto MassByShapeTuple(const EvaluatedPoint& point) {
  std::map<std::tuple<int, int, int>, double> masses;
  for (const auto& [shape, mass] : library::MassByShape(point.solution))
    masses[{shape[kX], shape[kY], shape[kZ]}] = mass;
  return masses;
}

void BindProgram(nb::module_& module) {
  nb::class_<Program>(module, "Program")
      .def_ro("level", &Program::level)
      .def_ro("q", &Program::q)
      .def_prop_ro("k", [](const Program& self) { return FractionText(self.k); })
      .def_prop_ro("k_text", [](const Program& self) { return ExactText(self.k); })
      .def_prop_ro("extraction", [](const Program& self) { return ExtractionName(self); })
      .def_prop_ro("is_conjecture", &Program::IsConjecture)
      .def_prop_ro("rests_on", [](const Program& self) { return RestsOn(self); })
      .def_prop_ro("root_shapes", [](const Program& self) { return ShapesOfLevel(self.level); });
  module.def("extraction_names", ExtractionNames);
}

void BindTree(nb::module_& module) {
  using Region = Solution::Region;
  nb::class_<Region>(module, "Region")
      .def_ro("region", &Region::region)
      .def_ro("weight", &Region::weight)
      .def_ro("alpha", &Region::alpha)
      .def_ro("children", &Region::children);
  using Node = Solution::Node;
  nb::class_<Node>(module, "Node")
      .def_ro("regions", &Node::regions)
      .def_ro("beta", &Node::beta)
      .def_ro("mu", &Node::mu)
      .def_ro("roles", &Node::roles)
      .def_prop_ro("splits", [](const Node& self) { return Splits(self.shape); });
}

void BindExplanation(nb::module_& module) {
  using Minimum = Explanation::Minimum;
  nb::class_<Minimum>(module, "Minimum")
      .def_ro("name", &Minimum::name)
      .def_ro("branches", &Minimum::branches)
      .def_ro("multipliers", &Minimum::multipliers);
  using Losses = Explanation::Losses;
  nb::class_<Losses>(module, "Losses")
      .def_ro("bits", &Losses::bits)
      .def_ro("omega", &Losses::omega);
  nb::class_<Explanation>(module, "Explanation")
      .def_ro("minima", &Explanation::minima)
      .def_ro("losses", &Explanation::losses)
      .def_ro("unsettled", &Explanation::unsettled);
}

}  // namespace

EvaluatedPoint Evaluated(Solution solution) {
  FloatBound bound = library::Evaluate(solution);
  return {std::move(solution), std::move(bound)};
}

void BindPoint(nb::module_& module) {
  BindProgram(module);
  BindTree(module);
  BindExplanation(module);
  using Self = const EvaluatedPoint&;
  nb::class_<EvaluatedPoint>(module, "Point")
      .def_prop_ro("program", [](Self self) -> const Program& { return self.solution.program; })
      .def_prop_ro("omega", [](Self self) { return self.bound.omega; })
      .def_prop_ro("e_total", [](Self self) { return self.bound.parts.e_total; })
      .def_prop_ro("m_total", [](Self self) { return self.bound.parts.m_total; })
      .def_prop_ro(
          "root", [](Self self) -> const auto& { return self.solution.root; })
      .def(
          "node",
          [](Self self, size_t index) -> const auto& { return self.solution.nodes.at(index); },
          nb::arg("index"), nb::rv_policy::reference_internal)
      .def("flat_shapes", FlatShapes)
      .def("masses", [](Self self) { return library::NodeMasses(self.solution); })
      .def("mass_by_shape", MassByShapeTuple)
      .def("totals",
           [](Self self) {
             return LongCall().Run([&] { return library::TotalsOf(self.solution); });
           })
      .def(
          "explain",
          [](Self self) { return LongCall().Run([&] { return library::Explain(self.solution); }); })
      .def("data", SolutionBytes)
      .def("save", SavePoint, nb::arg("path"));
  module.def("load", LoadEvaluated, nb::arg("path"), nb::arg("q").none());
  module.def("load_from_memory", LoadFromMemory, nb::arg("data"), nb::arg("name"),
             nb::arg("q").none());
}

}  // namespace omegabound::python
