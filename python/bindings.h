// What the files of the module omegabound._core share. The module is library/ in Python's types.
// It is private: the package's public names, and its checks of arguments, are written in Python.
//
// Name every argument, and return a bound struct rather than a tuple. The build makes the stub
// _core.pyi from these bindings, and mypy then checks the package against it.
#pragma once

// Every file must see the same conversions, so they are all included here.
#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>
#include <nanobind/stl/array.h>
#include <nanobind/stl/function.h>
#include <nanobind/stl/map.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/vector.h>

#include <string>

#include "common/math/parts.h"
#include "solution/solution.h"

namespace omegabound::python {

namespace nb = nanobind;

// Python's Point.
struct EvaluatedPoint {
  Solution solution;
  FloatBound bound;
};

// Fails if M_total is 0.
EvaluatedPoint Evaluated(Solution solution);

// Paths arrive as bytes, since a file's name need not be valid Unicode.
inline std::string StringOf(const nb::bytes& bytes) { return {bytes.c_str(), bytes.size()}; }

// Each is in the file of its name.
void BindPoint(nb::module_& module);
void BindDifference(nb::module_& module);
void BindObjective(nb::module_& module);
void BindCertificate(nb::module_& module);
void BindConditional(nb::module_& module);
void BindSearch(nb::module_& module);

}  // namespace omegabound::python
