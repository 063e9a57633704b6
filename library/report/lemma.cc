#include "library/report/lemma.h"

#include "absl/strings/str_join.h"
#include "common/text/formula_text.h"
#include "library/report/latex.h"
#include "verifier/figures.h"

namespace omegabound::library {
namespace {

constexpr int kLemmaPlaces = 12;

// In a paragraph, so that TeX can break a long formula into lines.
std::string Definition(const char* letter, const Formula& formula) {
  return absl::StrCat("\\begin{flushleft}\n$", letter, "_{\\mathrm{total}} = ",
                      absl::StrJoin(MinimaText(formula, Notation::kLatex), "\n  + "),
                      "$\n\\end{flushleft}\n");
}

}  // namespace

std::string LatexLemma(const ConditionallyCertified& certified,
                       const std::optional<std::string>& certificate_path) {
  const verifier::Inequality& inequality = certified.inequality;
  const Program& program = inequality.program;
  const Assembly& assembly = program.conjecture->assembly;
  const std::string omega = DecimalAbove(inequality.holds_at, kHeadlinePlaces);
  const verifier::Figures figures =
      verifier::ShownFigures(inequality.needed, inequality.e_total, inequality.m_total,
                             ParseRational(omega), kLemmaPlaces);
  const std::string needed = absl::StrCat(1 << (program.level - 1), " \\log_2 ", program.q + 2);
  return absl::StrCat(
      "\\begin{lemma}\nFor a point of the program of \\cite{omegabound:dupont} with $q = ",
      program.q, "$ and $\\ell^* = ", program.level, "$, let\n", Definition("E", assembly.e_total),
      Definition("M", assembly.m_total),
      "Each name is a sum over the point's tree, weighted by mass and in bits, as "
      "\\cite{omegabound:software} defines it.\nIts indices are the level, the region, and the "
      "role or axis, as far as it has them; $*$ is the sum over the regions.\nThere is a point "
      "with $M_{\\mathrm{total}} > 0$ at which\n$E_{\\mathrm{total}} + M_{\\mathrm{total}} \\cdot "
      "\\Omega \\ge ",
      needed, "$ holds for $\\Omega = ", omega,
      "$.\n\\end{lemma}\n\\begin{proof}\nThe conditional certificate ",
      LatexFileAndHash(certificate_path, certified.bytes),
      "is such a point.\nExact arithmetic \\cite{omegabound:software} gives "
      "$E_{\\mathrm{total}} \\ge ",
      figures.e_total, "$,\n$M_{\\mathrm{total}} \\ge ", figures.m_total, "$ and $", needed,
      " \\le ", figures.needed,
      "$.\n\\end{proof}\nThis bounds an exponent of matrix multiplication only if a theorem says "
      "that it follows from this inequality.\n",
      BibtexComment());
}

}  // namespace omegabound::library
