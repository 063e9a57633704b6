// Numbers as doubles. This stands apart from json.h, which the verifier uses.
#pragma once

#include "common/io/json.h"

namespace omegabound {

// GMP's own conversion would truncate.
double NearestDouble(const Rational& x);

// A decimal or a fraction, rounded to the nearest double.
double ReadReal(const Json& number);

}  // namespace omegabound
