// One child's run. Jobs and results are bytes, so that a worker needs no disk of ours.
#pragma once

#include <functional>
#include <string>

#include "common/solution.h"
#include "optimizer/evolution/population.h"

namespace omegabound {

// The optimizer may not see the verifier, so whoever runs an evolution lends it these.
struct Prover {
  // The bytes of a certificate.
  std::function<std::string(const Solution&)> certify;
  // The bound that those bytes prove for this program. Fails if they prove none.
  std::function<Rational(const std::string&, const Program&)> verify;
};

// A job, or with its outcome filled in, a result.
struct Parcel {
  Child child;
  Program program;
  double time_limit = 0;
  double certify_below = 0;  // Only a child that may be the best is worth a certificate.
  std::string point;         // The parent's if any, or the child's; compressed.
  std::string certificate;
};

std::string Pack(const Parcel& parcel);
Parcel Unpack(absl::string_view bytes);

// Whatever goes wrong with the child is in the result. A child that `keep_going` stops is
// returned as far as it got.
std::string RunJob(const std::string& job, const Prover& prover,
                   const std::function<bool()>& keep_going);

}  // namespace omegabound
