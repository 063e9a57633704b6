// The instructions that load and store. The address is the first source plus the offset, and what
// a store writes is the second source.
#pragma once

#include <string_view>

#include "tests/ptx/instruction.h"

namespace omegabound::ptx {

// The memory that an instruction says its address is in. A generic address may be in any.
enum class Space { kGlobal, kLocal, kParameter, kGeneric };

// `type` is one of PTX's, such as "f64".
Handler LoadHandler(Space space, std::string_view type);
Handler StoreHandler(Space space, std::string_view type);

}  // namespace omegabound::ptx
