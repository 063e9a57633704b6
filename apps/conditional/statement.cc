#include "apps/conditional/statement.h"

#include "absl/strings/str_join.h"
#include "common/text/formula_text.h"
#include "verifier/figures.h"

namespace omegabound {
namespace {

constexpr const char* kCaveat =
    "This bounds an exponent only if the assembly is a theorem, which nothing here has checked.";

verifier::Figures FiguresAtLeastOmega(const verifier::Inequality& inequality) {
  return verifier::ShownFigures(inequality.needed, inequality.e_total, inequality.m_total,
                                inequality.holds_at, verifier::kPlaces);
}

std::string FormulaLines(const char* name, const Formula& formula) {
  return absl::StrCat("    ", name, " = ",
                      absl::StrJoin(MinimaText(formula, Notation::kPlain), "\n            + "),
                      "\n");
}

}  // namespace

std::string ConditionalSummary(const verifier::Inequality& inequality,
                               const std::optional<Rational>& claim) {
  const Program& program = inequality.program;
  const Assembly& assembly = program.conjecture->assembly;
  const verifier::Figures figures = FiguresAtLeastOmega(inequality);
  return absl::StrCat("Conditional: the inequality holds at Ω = ",
                      DecimalAbove(inequality.holds_at, verifier::kPlaces), "\n  ", kCaveat, "\n",
                      claim ? absl::StrCat("  It holds at ", ExactText(*claim), " too.\n") : "",
                      "  Program:  level ", program.level, ", q = ", program.q,
                      "\n  Assembly, where * is the sum over the regions:\n",
                      FormulaLines("E_total", assembly.e_total),
                      FormulaLines("M_total", assembly.m_total), "  In bits:\n    E_total ≥ ",
                      figures.e_total, "\n    M_total ≥ ", figures.m_total,
                      "\n  so at this Ω, E_total + M_total · Ω ≥ ", figures.needed, " ≥ ",
                      1 << (program.level - 1), " log₂ ", program.q + 2, ".\n");
}

JsonObject ConditionalJson(const verifier::Inequality& inequality,
                           const std::optional<Rational>& claim) {
  const Program& program = inequality.program;
  const verifier::Figures figures = FiguresAtLeastOmega(inequality);
  JsonObject json;
  json.AddBoolean("conditional", true)
      .AddString("holds_at", DecimalAbove(inequality.holds_at, verifier::kPlaces))
      .AddString("caveat", kCaveat);
  if (claim) json.AddString("claim", ExactText(*claim));
  return json.AddString("E_total", figures.e_total)
      .AddString("M_total", figures.m_total)
      .AddNumber("level", program.level)
      .AddNumber("q", program.q)
      .Add("assembly", program.conjecture->json);
}

}  // namespace omegabound
