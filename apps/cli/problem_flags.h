// The flags that say which program to search, for optimize and evolve.
#pragma once

#include "apps/cli/command_line.h"
#include "optimizer/search/plan.h"

namespace omegabound {

class ProblemFlags {
 public:
  explicit ProblemFlags(CommandLine& command_line);

  // Settles `--q auto`, for `k` unless --k was given.
  ProblemRequest Resolve(const Rational& k = 1) const;
  std::optional<int64_t> q() const { return request_.q; }

 private:
  ProblemRequest request_;
  bool choose_q_ = false;
};

}  // namespace omegabound
