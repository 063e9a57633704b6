#include "apps/cli/summary.h"

#include <functional>
#include <span>

#include "absl/strings/str_format.h"
#include "common/text/bound_text.h"
#include "verifier/figures.h"

namespace omegabound {
namespace {

using verifier::kPlaces;
using verifier::LowerBound;

constexpr int kSummaryPlaces = 12;

std::string Figure(double x, int places) { return absl::StrFormat("%.*f", places, x); }
std::string Figure(const LowerBound& x, int places) { return DecimalBelow(x.value(), places); }

std::string ToJson(double x) { return JsonNumber(x); }
std::string ToJson(const LowerBound& x) { return JsonString(DecimalBelow(x.value(), kPlaces)); }

template <class T, size_t size>
std::string ToJson(const std::array<T, size>& values) {
  return JsonList(values, [](const T& value) { return ToJson(value); });
}

template <class T>
std::string ToJson(const std::map<int, T>& values) {
  JsonObject json;
  for (const auto& [key, value] : values) json.Add(std::to_string(key), ToJson(value));
  return json.Text();
}

// For a figure that is subtracted, and so rounded up.
std::string CostJson(double x) { return JsonNumber(x); }
std::string CostJson(const LowerBound& x) { return JsonString(DecimalAbove(x.value(), kPlaces)); }
std::string CostFigure(double x) { return DecimalAbove(x, kSummaryPlaces); }
std::string CostFigure(const LowerBound& x) { return DecimalAbove(x.value(), kSummaryPlaces); }

// Gathers the figures into lists, from the innermost dimension out.
template <class Number>
std::string TermJson(const Term& term, const std::vector<Number>& figures) {
  std::vector<std::string> values;
  values.reserve(figures.size());
  for (const Number& x : figures) values.push_back(term.is_subtracted ? CostJson(x) : ToJson(x));
  for (auto length = term.dimensions.rbegin(); length != term.dimensions.rend(); ++length) {
    std::vector<std::string> lists;
    for (size_t first = 0; first + *length <= values.size(); first += *length) {
      lists.push_back(JsonList(std::span(values).subspan(first, *length), std::identity()));
    }
    values = std::move(lists);
  }
  if (!term.levels) return values.at(0);
  JsonObject by_level;
  for (size_t i = 0; i < term.levels->size(); ++i) {
    by_level.Add(std::to_string((*term.levels)[i]), values.at(i));
  }
  return by_level.Text();
}

template <class Number>
void AddParts(const Program& program, const Parts<Number>& parts, JsonObject& json) {
  json.AddNumber("level", program.level)
      .AddNumber("q", program.q)
      .Add("k", JsonExact(program.k))
      .AddString("extraction", ExtractionName(program))
      .AddString("theorem", RestsOn(program))
      .Add("E_root", ToJson(parts.e_root))
      .Add("root_roles", ToJson(parts.root_roles))
      .Add("M_axes", ToJson(parts.m_axes));
  for (const Term& term : TheoremOf(program).Terms(program)) {
    json.Add(term.name, TermJson(term, parts.terms.at(term.name)));
  }
  if (program.Demands().has_batches) json.AddNumber("batches", program.batches);
}

template <class Number>
std::string PartsText(const Program& program, const Parts<Number>& parts, const char* relation,
                      const verifier::Figures& totals) {
  std::string text = absl::StrCat("  Program:  ", ProgramText(program), "\n",  //
                                  "  Rests on: ", RestsOn(program), "\n  In bits:\n");
  const auto text_line = [&](const std::string& name, const std::string& value) {
    absl::StrAppendFormat(&text, "    %-10s %s %s\n", name, relation, value);
  };
  const auto line = [&](const std::string& name, const Number& value,
                        const std::string& note = "") {
    text_line(name, Figure(value, totals.places) + note);
  };
  text_line("E_total", totals.e_total);
  line("  E_G", parts.e_root);
  for (const Summand& summand : TheoremOf(program).Summands(program)) {
    std::string less;
    if (const auto& cost = summand.less_per_batch) {
      less = absl::StrCat("   less ", *cost, " / K, with ", *cost, " = ",
                          CostFigure(parts.terms.at(*cost).at(0)),
                          " and K = ", program.batches.get_str());
    }
    line("  " + SymbolOf(summand), parts.Of(summand), less);
  }
  text_line("M_total", totals.m_total);
  for (const int axis : {kX, kY, kZ})
    line(absl::StrFormat("  M_%c", 'X' + axis), parts.m_axes[axis]);
  return text;
}

std::string Indented(const std::string& line) { return line.empty() ? "" : "  " + line + "\n"; }

void AddWarning(const std::string& warning, JsonObject& json) {
  if (!warning.empty()) json.AddString("warning", warning);
}

}  // namespace

std::string ProvedSummary(const verifier::Verdict& verdict, const std::optional<Rational>& claim) {
  const Program& program = verdict.program;
  const verifier::Figures figures = verifier::ShownFigures(verdict, verdict.omega, kPlaces);
  return absl::StrCat(
      "Proved: ", ExponentName(program.k), " ≤ ", DecimalAbove(verdict.omega, kPlaces), "\n",
      claim ? absl::StrCat("  The claim ", ExactText(*claim), " follows.\n") : "",
      Indented(AboveTrivial(verdict.omega, program.k)),
      PartsText(program, verdict.parts, "≥", figures), "  so at this Ω, E_total + M_total · Ω ≥ ",
      figures.needed, " ≥ ", 1 << (program.level - 1), " log₂ ", program.q + 2, ".\n");
}

JsonObject ProvedJson(const verifier::Verdict& verdict, const std::optional<Rational>& claim) {
  const verifier::Figures figures = verifier::ShownFigures(verdict, verdict.omega, kPlaces);
  JsonObject json;
  json.AddString("omega", DecimalAbove(verdict.omega, kPlaces))
      .AddString("omega_exact", FractionText(verdict.omega));
  if (claim) json.AddString("claim", ExactText(*claim));
  AddWarning(AboveTrivial(verdict.omega, verdict.program.k), json);
  json.AddString("E_total", figures.e_total).AddString("M_total", figures.m_total);
  AddParts(verdict.program, verdict.parts, json);
  return json;
}

std::string FloatSummary(const Program& program, const FloatBound& bound) {
  const verifier::Figures totals = {Figure(bound.parts.e_total, kSummaryPlaces),
                                    Figure(bound.parts.m_total, kSummaryPlaces), "",
                                    kSummaryPlaces};
  return absl::StrCat("Ω = ", Figure(bound.omega, kSummaryPlaces), " in floating point: ",
                      program.IsConjecture()
                          ? "unproved, since its assembly is a conjecture"
                          : "a bound on " + ExponentName(program.k) + " once it is certified",
                      "\n", Indented(AboveTrivial(bound.omega, program.k)),
                      PartsText(program, bound.parts, "=", totals));
}

JsonObject FloatJson(const Program& program, const FloatBound& bound) {
  JsonObject json;
  json.AddNumber("omega", bound.omega);
  AddWarning(AboveTrivial(bound.omega, program.k), json);
  json.AddNumber("E_total", bound.parts.e_total).AddNumber("M_total", bound.parts.m_total);
  AddParts(program, bound.parts, json);
  return json;
}

}  // namespace omegabound
