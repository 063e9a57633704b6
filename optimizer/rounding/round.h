// Between floating point and exact numbers. Nothing here is trusted: the verifier checks it all.
#pragma once

#include "common/certificate.h"
#include "common/solution.h"

namespace omegabound {

// Drops the regions below the root whose weight rounds to 0. Leaves the claim at 0.
Certificate Round(Solution solution);

// Fails if the certificate does not describe a valid point.
Solution ToSolution(const Certificate& certificate);

// The witness of `alpha` as Round would round it, in floating point and natural logarithms.
struct FloatWitness {
  std::vector<double> y;
  std::array<std::vector<double>, 3> lambda;  // log y is their sum.
};
FloatWitness FloatWitnessOf(const std::vector<Shape>& domain, const std::vector<double>& alpha);

}  // namespace omegabound
