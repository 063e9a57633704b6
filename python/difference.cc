// The values of an assembly's minima, from which omegabound/_difference.py makes its parts.
#include <algorithm>
#include <cmath>

#include "common/math/theorem.h"
#include "python/bindings.h"
#include "solution/json_real.h"

namespace omegabound::python {
namespace {

using TotalsByName = std::map<std::string, double>;

struct MinimumValue {
  std::string name;
  bool is_matrix_size;  // Else it counts in E_total.
  double bits;          // With its factor.
};

double BitsOf(const Branch& branch, const TotalsByName& totals) {
  double sum = NearestDouble(branch.constant);
  for (const auto& [total, coefficient] : branch.multiples) {
    sum += NearestDouble(coefficient) * totals.at(total.Name());
  }
  return sum / NearestDouble(branch.divisor);
}

double BitsOf(const Minimum& minimum, const TotalsByName& totals) {
  double least = HUGE_VAL;
  for (const Branch& branch : minimum.branches) least = std::min(least, BitsOf(branch, totals));
  return NearestDouble(minimum.factor.value_or(1)) * least;
}

// `totals` may be those of any point of the program's level.
std::vector<MinimumValue> MinimaAt(const Program& program, const TotalsByName& totals) {
  const Assembly assembly = TheoremOf(program).Assemble(program);
  std::vector<MinimumValue> values;
  values.reserve(assembly.e_total.size() + assembly.m_total.size());
  for (const Minimum& minimum : assembly.e_total) {
    values.push_back({minimum.name, false, BitsOf(minimum, totals)});
  }
  for (const Minimum& minimum : assembly.m_total) {
    values.push_back({minimum.name, true, BitsOf(minimum, totals)});
  }
  return values;
}

}  // namespace

void BindDifference(nb::module_& module) {
  nb::class_<MinimumValue>(module, "MinimumValue")
      .def_ro("name", &MinimumValue::name)
      .def_ro("is_matrix_size", &MinimumValue::is_matrix_size)
      .def_ro("bits", &MinimumValue::bits);
  module.def("minima_at", MinimaAt, nb::arg("program"), nb::arg("totals"));
}

}  // namespace omegabound::python
