// A conjecture's assembly as JSON. docs/solution-format.md has the format.
#pragma once

#include <memory>
#include <string>

#include "common/math/assembly.h"

namespace omegabound {

// For a program of this level. Fails, naming the place, if the assembly is not valid.
std::shared_ptr<const Conjecture> ReadConjecture(std::string json, int level);

}  // namespace omegabound
