// Builds what Lemma 1 asks for: a positive y with exactly alpha's marginals, multipliers, epsilon.
#pragma once

#include <vector>

#include "common/math/certificate.h"

namespace omegabound {

// `alpha` is positive, and sums to `denominator`. Then y = alpha is feasible, so this cannot fail.
Certificate::Witness MakeWitness(const std::vector<Shape>& domain,
                                 const std::vector<Integer>& alpha, const Integer& denominator);

}  // namespace omegabound
