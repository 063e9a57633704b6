// GMP has no way to go on without memory, and would abort.
#pragma once

namespace omegabound {

void ExitWhenGmpLacksMemory(int exit_code);

}  // namespace omegabound
