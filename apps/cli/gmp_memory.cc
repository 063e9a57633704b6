#include "apps/cli/gmp_memory.h"

#include <gmp.h>
#include <unistd.h>

#include <cstdlib>
#include <string_view>

namespace omegabound {
namespace {

int exit_code_without_memory = EXIT_FAILURE;

void* OrExit(void* memory) {
  if (memory != nullptr) return memory;
  constexpr std::string_view kMessage = "omegabound: out of memory\n";
  [[maybe_unused]] const ssize_t written = write(STDERR_FILENO, kMessage.data(), kMessage.size());
  _exit(exit_code_without_memory);
}

}  // namespace

void ExitWhenGmpLacksMemory(int exit_code) {
  exit_code_without_memory = exit_code;
  mp_set_memory_functions(
      [](size_t size) { return OrExit(std::malloc(size)); },
      [](void* old, size_t /*old_size*/, size_t size) { return OrExit(std::realloc(old, size)); },
      nullptr);
}

}  // namespace omegabound
