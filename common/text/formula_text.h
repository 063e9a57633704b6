// An assembly's formulas, written out for a reader.
#pragma once

#include <string>
#include <vector>

#include "common/math/assembly.h"

namespace omegabound {

enum class Notation { kPlain, kLatex };

// One text for each minimum. A total that a branch has in all six regions alike is written once,
// with * for the region.
std::vector<std::string> MinimaText(const Formula& formula, Notation notation);

}  // namespace omegabound
