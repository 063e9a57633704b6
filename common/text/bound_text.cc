#include "common/text/bound_text.h"

#include "absl/strings/str_cat.h"

namespace omegabound {

std::string SymbolOf(const Summand& summand) {
  return summand.subscript.empty() ? summand.letter : summand.letter + "_" + summand.subscript;
}

std::string ExponentName(const Rational& k) {
  return k == 1 ? "ω" : absl::StrCat("ω(1, ", ExactText(k), ", 1)");
}

std::string AboveTrivial(const Rational& omega, const Rational& k) {
  if (omega <= 2 + k) return "";
  return absl::StrCat("This is above the trivial bound, ", ExactText(2 + k), ", and so of no use.");
}

}  // namespace omegabound
