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

// The paper's constraint is E_total + M_total * Omega >= Needed(program) = 2^(level - 1) log(q +
// 2).
UpperBound Needed(const Program& program);
bool Feasible(const UpperBound& needed, const LowerBound& e_total, const LowerBound& m_total,
              const Rational& omega);
// The least decimal of kPlaces places that meets it with these figures. M_total is positive.
Rational LeastFeasible(const UpperBound& needed, const LowerBound& e_total,
                       const LowerBound& m_total);

// All three refuse, by throwing a Failure, unless they can prove what they return.

// What the point proves, whatever it claims.
Verdict ProveBound(const Certificate& certificate);

// That the constraint holds at Omega = claim.
void CheckClaim(const Verdict& verdict, const Rational& claim);

// Reads a certificate, and checks it and its own claim.
Verdict Verify(Input input);

}  // namespace omegabound::verifier
