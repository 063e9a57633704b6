#include "apps/cli/summary.h"

#include "absl/strings/str_format.h"

namespace omegabound {
namespace {

using verifier::kPlaces;
using verifier::LowerBound;

constexpr int kSummaryPlaces = 12;

std::string Figure(double x) { return absl::StrFormat("%.*f", kSummaryPlaces, x); }
std::string Figure(const LowerBound& x) { return DecimalBelow(x.value(), kSummaryPlaces); }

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

template <class Number>
void AddParts(const Program& program, const Parts<Number>& parts, JsonObject& json) {
  json.Add("E_total", ToJson(parts.e_total))
      .Add("M_total", ToJson(parts.m_total))
      .AddNumber("level", program.level)
      .AddNumber("q", program.q)
      .Add("k", JsonExact(program.k))
      .AddString("extraction", Name(program.extraction))
      .AddString("theorem", Theorem(program))
      .Add("E_root", ToJson(parts.e_root))
      .Add("root_roles", ToJson(parts.root_roles))
      .Add("M_axes", ToJson(parts.m_axes));
  if (parts.e2_axes) {
    json.Add("E_level", ToJson(parts.e_level))
        .Add("level_roles", ToJson(parts.level_roles))
        .Add("E_2_axes", ToJson(*parts.e2_axes));
  }
  for (const auto& [level, roles] : parts.e_vectors) {
    json.Add(absl::StrCat("e_", level), ToJson(roles));
  }
  if (parts.d) {
    json.Add("rounds", JsonList(parts.rounds, [](const Number& round) { return ToJson(round); }))
        .Add("D", std::is_same_v<Number, double> ? JsonNumber(parts.d->get_d())
                                                 : JsonString(DecimalAbove(*parts.d, kPlaces)))
        .AddNumber("batches", program.batches);
  }
}

template <class Number>
std::string PartsText(const Program& program, const Parts<Number>& parts, const char* relation) {
  std::string text = absl::StrCat("  Program:  ", ProgramText(program), "\n",  //
                                  "  Rests on: ", Theorem(program), "\n  In bits:\n");
  const auto line = [&](const std::string& name, const Number& value,
                        const std::string& note = "") {
    absl::StrAppendFormat(&text, "    %-10s %s %s%s\n", name, relation, Figure(value), note);
  };
  line("E_total", parts.e_total);
  line("  E_G", parts.e_root);
  for (auto level = parts.e_level.rbegin(); level != parts.e_level.rend(); ++level) {
    line(absl::StrCat("  E_", level->first), level->second);
  }
  if (parts.d) {
    line("  S", parts.rounds[2],
         absl::StrCat("   less D / K, with D = ", DecimalAbove(*parts.d, kSummaryPlaces),
                      " and K = ", program.batches.get_str()));
  }
  line("M_total", parts.m_total);
  for (const int axis : {kX, kY, kZ})
    line(absl::StrFormat("  M_%c", 'X' + axis), parts.m_axes[axis]);
  return text;
}

}  // namespace

std::string ExponentName(const Rational& k) {
  return k == 1 ? "ω" : absl::StrCat("ω(1, ", ExactText(k), ", 1)");
}

std::string ProvedSummary(const verifier::Verdict& verdict, const std::optional<Rational>& claim) {
  const Program& program = verdict.program;
  return absl::StrCat("Proved: ", ExponentName(program.k), " ≤ ",
                      DecimalAbove(verdict.omega, kPlaces), "\n",
                      claim ? absl::StrCat("  The claim ", ExactText(*claim), " follows.\n") : "",
                      PartsText(program, verdict.parts, "≥"), "  so E_total + M_total · Ω ≥ ",
                      1 << (program.level - 1), " log₂ ", program.q + 2, " holds at this Ω.\n");
}

JsonObject ProvedJson(const verifier::Verdict& verdict, const std::optional<Rational>& claim) {
  JsonObject json;
  json.AddString("omega", DecimalAbove(verdict.omega, kPlaces))
      .AddString("omega_exact", FractionText(verdict.omega));
  if (claim) json.AddString("claim", ExactText(*claim));
  AddParts(verdict.program, verdict.parts, json);
  return json;
}

std::string FloatSummary(const Program& program, double omega, const Parts<double>& parts) {
  return absl::StrCat("Ω = ", Figure(omega), " in floating point: a bound on ",
                      ExponentName(program.k), " once it is certified\n",
                      PartsText(program, parts, "="));
}

JsonObject FloatJson(const Program& program, double omega, const Parts<double>& parts) {
  JsonObject json;
  json.AddNumber("omega", omega);
  AddParts(program, parts, json);
  return json;
}

}  // namespace omegabound
