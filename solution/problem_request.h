// Which problem a user asks for.
#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "common/math/program.h"

namespace omegabound {

// What is left out comes from the starting point if there is one, and else from Program.
struct ProblemRequest {
  std::optional<int> level = {};
  std::optional<int64_t> q = {};
  std::optional<Rational> k = {};
  std::optional<Extraction> extraction = {};
  std::optional<std::string> assembly = {};  // A conjecture's, as JSON.
};

}  // namespace omegabound
