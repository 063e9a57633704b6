// Paper, section 2.3, "Local matrix size".
#pragma once

#include "common/math/certificate.h"
#include "verifier/retained_exponent.h"

namespace omegabound::verifier {

// By axis, for a unit of the leaf's mass.
FixedTriple MatrixSize(const Certificate& certificate, const Certificate::Node& leaf,
                       const LowerFixed& log_q);

}  // namespace omegabound::verifier
