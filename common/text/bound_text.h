// Words about a bound that both the summaries and the report use.
#pragma once

#include <string>

#include "common/math/numbers.h"
#include "common/math/theorem.h"

namespace omegabound {

// Such as "E_3", for plain text and for LaTeX.
std::string SymbolOf(const Summand& summand);

// "ω", or "ω(1, 2, 1)".
std::string ExponentName(const Rational& k);

// A sentence if the schoolbook method does better than `omega`, and else nothing.
std::string AboveTrivial(const Rational& omega, const Rational& k);

}  // namespace omegabound
