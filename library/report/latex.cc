#include "library/report/latex.h"

#include <filesystem>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_replace.h"
#include "common/text/bound_text.h"
#include "library/report/assets.h"
#include "library/sha256.h"
#include "verifier/figures.h"

namespace omegabound::library {
namespace {

constexpr int kLatexPlaces = 12;

// For a typewriter font, which has all of ASCII in its place. Other bytes are spelled out.
std::string LatexText(absl::string_view text) {
  std::string latex;
  for (const char c : text) {
    if (absl::ascii_isalnum(c) || c == '.') {
      latex += c;
    } else if (c == ' ') {
      latex += "\\ ";
    } else if (absl::ascii_isgraph(c)) {
      absl::StrAppendFormat(&latex, "{\\symbol{%d}}\\allowbreak{}", c);
    } else {
      absl::StrAppendFormat(&latex, "{\\symbol{92}}x%02x\\allowbreak{}",
                            static_cast<unsigned char>(c));
    }
  }
  return latex;
}

std::string TermTable(const verifier::Verdict& verdict, const verifier::Figures& figures) {
  std::string rows;
  const auto row = [&](const std::string& name, const char* relation, const std::string& value) {
    absl::StrAppend(&rows, "  ", name, " & ", relation, " & ", value, " \\\\\n");
  };
  const auto below = [&](const std::string& name, const verifier::LowerBound& bound) {
    row(name, "\\ge", DecimalBelow(bound.value(), figures.places));
  };
  const auto& parts = verdict.parts;
  below("E_G", parts.e_root);
  for (const Summand& summand : TheoremOf(verdict.program).Summands(verdict.program)) {
    std::string name = SymbolOf(summand);
    Rational value = parts.Of(summand).value();
    if (const auto& cost = summand.less_per_batch) {
      absl::StrAppend(&name, " - ", *cost, "/K");
      value -= parts.terms.at(*cost).at(0).value() / verdict.program.batches;
    }
    row(name, "\\ge", DecimalBelow(value, figures.places));
  }
  row("E_{\\mathrm{total}}", "\\ge", figures.e_total);
  rows += "  \\hline\n";
  for (const int axis : {kX, kY, kZ})
    below(absl::StrFormat("M_%c", 'X' + axis), parts.m_axes[axis]);
  row("M_{\\mathrm{total}}", "\\ge", figures.m_total);
  rows += "  \\hline\n";
  row(absl::StrFormat("%d \\log_2 %d", 1 << (verdict.program.level - 1), verdict.program.q + 2),
      "\\le", figures.needed);
  return absl::StrCat("\\[\n\\begin{array}{lcr}\n", rows, "\\end{array}\n\\]\n");
}

}  // namespace

std::string LatexStatement(const Certified& certified,
                           const std::optional<std::string>& certificate_path) {
  const verifier::Verdict& verdict = certified.verdict;
  const Program& program = verdict.program;
  const std::string omega = DecimalAbove(verdict.omega, kHeadlinePlaces);
  const std::string k = ExactText(program.k);
  return absl::StrCat(
      "\\begin{theorem}\n$", program.k == 1 ? "\\omega" : absl::StrCat("\\omega(1, ", k, ", 1)"),
      " \\le ", omega, "$.\n\\end{theorem}\n\\begin{proof}\nThe certificate ",
      LatexFileAndHash(certificate_path, certified.bytes),
      "is a point of the program of \\cite{omegabound:dupont} with $q = ", program.q, "$",
      program.k == 1 ? "" : absl::StrCat(", $k = ", k, "$"),
      program.Demands().has_batches ? absl::StrCat(", $K = ", program.batches.get_str(), "$") : "",
      " and $\\ell^* = ", program.level,
      "$.\nExact arithmetic \\cite{omegabound:software} gives, in bits,\n",
      TermTable(verdict, verifier::ShownFigures(verdict, ParseRational(omega), kLatexPlaces)),
      "So $E_{\\mathrm{total}} + M_{\\mathrm{total}} \\cdot \\Omega \\ge 2^{\\ell^* - 1} \\log_2(q "
      "+ 2)$",
      " at $\\Omega = ", omega, "$,\nand the bound follows from ",
      TheoremOf(program).Cite(program).latex, ".\n\\end{proof}\n", BibtexComment());
}

std::string LatexFileAndHash(const std::optional<std::string>& path, const std::string& bytes) {
  std::string name;
  if (path) {
    name = absl::StrCat("\\texttt{", LatexText(std::filesystem::path(*path).filename().string()),
                        "}, ");
  }
  return absl::StrCat(name, "whose SHA-256 is\n\\begin{center}\\texttt{\\small ", Sha256(bytes),
                      path ? "}," : "}", "\\end{center}\n");
}

std::string BibtexComment() {
  const std::string entries(absl::StripAsciiWhitespace(BibtexEntries()));
  return absl::StrCat("% For BibTeX:\n% ", absl::StrReplaceAll(entries, {{"\n", "\n% "}}), "\n");
}

std::string BibtexEntries() { return ReportAssets().at("references"); }

}  // namespace omegabound::library
