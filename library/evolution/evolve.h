// The paper's "evolving constructions": each child starts from its parent's best point.
#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "common/failure.h"
#include "library/evolution/workers.h"
#include "solution/problem_request.h"
#include "solution/solution.h"
#include "verifier/verify.h"

namespace omegabound::library {

struct EvolutionRequest {
  std::string folder;
  ProblemRequest problem;  // What it leaves open is as the folder has it.
  bool choose_q = false;
  int64_t seed = 1;
  double time_limit = 600;
  std::optional<double> child_time_limit;
  int64_t children = INT64_MAX;  // To start in this run.
};

struct EvolutionResult {
  std::optional<verifier::Verdict> best;  // If any child is certified.
  std::string certificate_path;
  int64_t children;
  int64_t failures;
};

// A Watch stops it. If there is then no time to verify the best certificate, it throws Stopped.
EvolutionResult Evolve(const EvolutionRequest& request, Workers& workers, const Notify& note);

}  // namespace omegabound::library
