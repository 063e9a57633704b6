// What travels to a worker for one child's run, and back.
#pragma once

#include <string>

#include "library/evolution/population.h"
#include "solution/solution.h"

namespace omegabound::library {

// A worker fills in the outcome, and sends the same struct back as its result.
struct Job {
  Child child;
  Program program;
  double time_limit = 0;
  double certify_below = 0;  // Only a child that may be the best is worth a certificate.
  std::string point;         // The parent's if any, or the child's; compressed.
  std::string certificate;
};

// Neither can be stopped, so that every job gets its answer.
std::string Pack(const Job& job);
Job Unpack(absl::string_view bytes);

}  // namespace omegabound::library
