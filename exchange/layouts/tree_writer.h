// From a certificate to the paper's whole tree, as Alman et al. and DeepMind lay it out.
#pragma once

#include <vector>

#include "common/math/certificate.h"
#include "common/math/parts.h"
#include "exchange/numbers.h"
#include "solution/solution.h"

namespace omegabound::exchange {

enum class Target { kMatlab, kDeepMind };

// Fails, saying why, if the target's layout cannot hold a point of this program.
void CheckFits(const Program& program, Target target);

// The layouts give a level-2 word and its reversal one mass. This gives each their mean, as the
// writers do. Points in orbits lose nothing.
Solution WithReversalsAlike(Solution solution);

// Both need a certificate that is valid, and that fits.

// Exact, with every probability positive and no level-2 number 0 or 1/2, as DeepMind demands.
ExactList DeepMindVector(const Certificate& certificate);

// `fitted` is the value of the point WithReversalsAlike, for the bookkeeping.
std::vector<double> MatlabVector(const Certificate& certificate, const FloatBound& fitted);

}  // namespace omegabound::exchange
