// The verdict. Start reading here.
#pragma once

#include <string>

#include "common/io/input.h"
#include "common/math/certificate.h"
#include "common/math/parts.h"
#include "verifier/bounds.h"

namespace omegabound::verifier {

// The decimal places of every certified figure.
inline constexpr int kPlaces = 15;

struct Verdict {
  Program program;
  Parts<LowerBound> parts;
  UpperBound needed;  // 2^(level - 1) log(q + 2).
  Rational omega;     // The least decimal of kPlaces places that was shown to be feasible.
};

// All three refuse, by throwing a Failure, unless they can prove what they return.

// What the point proves, whatever it claims.
Verdict ProveBound(const Certificate& certificate);

// The paper's constraint: E_total + M_total * claim >= 2^(level - 1) log(q + 2).
void CheckClaim(const Verdict& verdict, const Rational& claim);

// Reads a certificate, and checks it and its own claim.
Verdict Verify(Input input);

}  // namespace omegabound::verifier
