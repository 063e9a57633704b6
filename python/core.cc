// The module omegabound._core, and how our failures become Python's exceptions.
#include <exception>

#include "common/failure.h"
#include "common/io/printable.h"
#include "python/bindings.h"
#include "python/gil.h"

namespace omegabound::python {
namespace {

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
  module.def("version", [] { return OMEGABOUND_VERSION; });
  python::PrepareForExitAndFork();
  python::BindPoint(module);
  python::BindDifference(module);
  python::BindObjective(module);
  python::BindCertificate(module);
  python::BindConditional(module);
  python::BindSearch(module);
}
