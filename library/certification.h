// Where the optimizer's rounding meets the verifier.
#pragma once

#include <string>

#include "common/solution.h"
#include "optimizer/evolution/job.h"

namespace omegabound {

struct CertificateDraft {
  std::string text;  // Plain JSON.
  Rational omega;
};

// Rounds the point, and has it claim what the verifier finds that it proves.
CertificateDraft DraftCertificate(Solution solution);

Prover MakeProver();

}  // namespace omegabound
