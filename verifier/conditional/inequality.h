// Exact figures for an assembly that is no theorem. Nothing here is a proof about omega, and no
// ordinary proof passes through this folder.
#pragma once

#include "common/io/json.h"
#include "common/math/certificate.h"
#include "verifier/bounds.h"

namespace omegabound::verifier {

// That E_total + M_total * holds_at >= 2^(level - 1) log(q + 2), with E_total and M_total as the
// program's conjecture makes them. It is not a Verdict, so that no code can take it for one.
struct Inequality {
  Program program;
  LowerBound e_total;
  LowerBound m_total;
  UpperBound needed;
  Rational holds_at;  // The least decimal of kPlaces places, from 0 up, that was shown to do.
};

// All three refuse, by throwing a Failure, unless they can show what they return.

// What the point shows, whatever it claims. Its program must have a conjecture.
Inequality ShowInequality(const Certificate& certificate);

void CheckClaim(const Inequality& inequality, const Rational& claim);

// Reads a conditional certificate, and checks it and its own claim.
Inequality VerifyConditional(const JsonDocument& document);

}  // namespace omegabound::verifier
