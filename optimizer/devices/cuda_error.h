#pragma once

namespace omegabound {

// Throws a Failure. It stands apart so that nvcc need not compile Abseil's headers.
[[noreturn]] void FailInCuda(const char* action, const char* name, const char* description);

}  // namespace omegabound
