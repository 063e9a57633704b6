// Between floating point and exact numbers. Nothing here is trusted: the verifier checks it all.
#pragma once

#include "common/math/certificate.h"
#include "solution/solution.h"

namespace omegabound {

// Drops the regions below the root whose weight rounds to 0. Leaves the claim at 0.
Certificate Round(Solution solution);

// Fails if the certificate does not describe a valid point.
Solution ToSolution(const Certificate& certificate);

}  // namespace omegabound
