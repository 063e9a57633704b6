// Checks certificates. Link omegabound::verifier.
//
// A Status is kFailedPrecondition if the certificate is invalid or the claim does not follow. Any
// other code means that no verdict was reached, as for a file that cannot be read.
#pragma once

#include <cstdint>
#include <string>

#include "absl/status/statusor.h"

namespace omegabound {

// omega(1, k, 1) <= omega. Numbers are text, since a double could round them the wrong way.
struct Proof {
  std::string omega;        // A decimal.
  std::string omega_exact;  // The same number as "p/q".
  std::string e_total;      // In bits, rounded down.
  std::string m_total;
  int level = 0;
  int64_t q = 0;
  std::string k;
  std::string extraction;  // The theorem, as `optimize --extraction` names it.
  std::string theorem;     // What the bound rests on, in words.
};

// `claim`, if given, is a decimal or a fraction that must follow too.
absl::StatusOr<Proof> VerifyFile(const std::string& path, const std::string& claim = "");
absl::StatusOr<Proof> VerifyBytes(const std::string& bytes, const std::string& claim = "");

}  // namespace omegabound
