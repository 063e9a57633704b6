// Where the optimizer's rounding meets the verifier.
#pragma once

#include <string>

#include "solution/solution.h"
#include "verifier/verify.h"

namespace omegabound::library {

// The bytes of a certificate, and what the verifier found on reading just those bytes.
struct Certified {
  std::string bytes;
  verifier::Verdict verdict;
};

// Refuses a point whose assembly is a conjecture.
void CheckCertifiable(const Program& program);

// Rounds the point, and has it claim what it proves, to 12 places.
Certified Certify(const Solution& solution, bool compressed = true);

// For bytes from elsewhere.
Certified Verified(std::string bytes);

Solution PointOf(const Certified& certified);

// What a certificate that shows `omega` claims: a little more, of 12 places.
Rational ClaimAbove(const Rational& omega);

// The same text, packed with zstd or not.
std::string Repacked(std::string bytes, bool compressed);
// The same certificate, packed or unpacked if need be.
Certified WithCompression(Certified certified, bool compressed);

}  // namespace omegabound::library
