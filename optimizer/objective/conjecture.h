// An assembly that someone made up: E_total and M_total, each a sum of minima of linear forms in
// the program's totals. docs/solution-format.md has its JSON.
#pragma once

#include <map>
#include <memory>
#include <string>

#include "optimizer/objective/assembly.h"

namespace omegabound {

// All three fail, naming the place, if the program's assembly is not valid.

std::unique_ptr<Assembly> MakeConjecturedAssembly(const Layout& layout);

// The most symmetry of the axes that leaves the assembly as it is.
Axes SymmetryOfConjecture(const Program& program);

// Each total that the evaluator gives for this layout, by its name in that JSON.
std::map<std::string, LinearForm> TotalForms(const Layout& layout);

}  // namespace omegabound
