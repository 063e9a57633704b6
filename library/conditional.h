// Exact figures for a point whose assembly is a conjecture.
#pragma once

#include <string>

#include "library/guarded_output.h"
#include "solution/solution.h"
#include "verifier/conditional/inequality.h"

namespace omegabound::library {

// The bytes of a conditional certificate, and what the verifier found on reading just those bytes.
struct ConditionallyCertified {
  std::string bytes;
  verifier::Inequality inequality;
};

// Rounds the point, and has it claim what it shows, to 12 places.
ConditionallyCertified CertifyConditionally(const Solution& solution, bool compressed = true);

// For bytes from elsewhere.
ConditionallyCertified VerifiedConditionally(std::string bytes);

// Whether these are the bytes of a conditional certificate, valid or not. Fails unless they are
// JSON.
bool AreConditional(const std::string& bytes);

Solution PointOf(const ConditionallyCertified& certified);

// An ordinary certificate at the path is another kind of file, and so is kept.
class ConditionalOutput {
 public:
  ConditionalOutput(const std::string& path, OnBetterFile on_better, const Notify& note);

  // Compressed or not, as a certificate of that name would be. Returns the path that it wrote to.
  std::string Save(const ConditionallyCertified& certified);

 private:
  GuardedOutput output_;
};

}  // namespace omegabound::library
