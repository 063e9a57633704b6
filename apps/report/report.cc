#include "apps/report/report.h"

#include <openssl/sha.h>

#include <filesystem>

#include "absl/strings/escaping.h"
#include "absl/strings/match.h"
#include "absl/strings/str_format.h"
#include "apps/cli/command_line.h"
#include "apps/cli/summary.h"
#include "apps/report/assets.h"
#include "apps/report/charts.h"
#include "apps/report/html.h"
#include "optimizer/points/graph.h"
#include "optimizer/search/record.h"
#include "verifier/retained_exponent.h"

namespace omegabound {
namespace {

using html::Aside;
using html::Escaped;
using html::Row;
using html::Table;
using html::Tag;
using verifier::LowerBound;
using verifier::Triple;
using verifier::Verdict;

constexpr int kPlaces = 9;
constexpr double kLiveMass = 1e-9;
constexpr const char* kDoctype = "<!DOCTYPE html>";

std::string Code(const std::string& text) { return Tag("code", text); }
std::string Below(const LowerBound& x) { return Code(DecimalBelow(x.value(), kPlaces)); }
std::string Headline(const Verdict& verdict) {
  return absl::StrCat(ExponentName(verdict.program.k), " ≤ ", DecimalAbove(verdict.omega, kPlaces));
}

std::string RegionName(int region) {
  std::string name = absl::StrCat(region, " ");
  for (const int axis : AxesByRole(region)) name += "XYZ"[axis];
  return name;
}

std::string Sha256(const std::string& bytes) {
  std::array<unsigned char, SHA256_DIGEST_LENGTH> digest{};
  SHA256(reinterpret_cast<const unsigned char*>(bytes.data()), bytes.size(), digest.data());
  return absl::BytesToHexString(std::string(digest.begin(), digest.end()));
}

std::string TheoremSection(const Verdict& verdict) {
  const Program& program = verdict.program;
  const std::string omega = DecimalAbove(verdict.omega, kPlaces);
  const std::string k = Tag("sup", ExactText(program.k));
  const std::string product =
      program.k == 1 ? "Two <i>n</i> × <i>n</i> matrices can be multiplied"
                     : absl::StrCat("An <i>n</i> × <i>n</i>", k, " matrix can be multiplied by an ",
                                    "<i>n</i>", k, " × <i>n</i> matrix");
  return Tag("h1", Headline(verdict)) +
         Tag("p", Tag("b", "Theorem. "), product, " with O(<i>n</i>", Tag("sup", omega, " + ε"),
             ") arithmetic operations, for every ε &gt; 0.") +
         Aside(absl::StrCat("The certificate is a feasible point of the laser-method program (",
                            ProgramText(program),
                            "), checked in exact arithmetic. The bound rests on ",
                            Escaped(Theorem(program)), "."));
}

std::string ProgramLabel(absl::string_view level, absl::string_view extraction) {
  const bool shared = extraction == Name(Extraction::kShared);
  return absl::StrCat("level&nbsp;", level, shared ? ", shared extraction" : "");
}

std::string PublishedSection(const Verdict& verdict) {
  const JsonDocument published = JsonDocument::Parse(ReportAssets().at("published"));
  std::multimap<Rational, Row, std::greater<>> by_bound;
  for (const Json& entry : published.root()["bounds"].List()) {
    if (entry["k"].Exact() != verdict.program.k) continue;
    const auto level = entry.Find("level");
    by_bound.emplace(
        entry["bound"].Exact(),
        Row{Code(Escaped(entry["bound"].String())),
            level ? ProgramLabel(level->NumberText(), entry["extraction"].String()) : "",
            Escaped(absl::StrCat(entry["who"].String(), " (", entry["source"].String(), ")"))});
  }
  const std::string heading = Tag("h2", "Among the published bounds");
  if (by_bound.empty()) return heading + Aside("We know of no published bound for this k.");
  by_bound.emplace(verdict.omega, Row{Tag("strong", Code(DecimalAbove(verdict.omega, kPlaces))),
                                      ProgramLabel(std::to_string(verdict.program.level),
                                                   Name(verdict.program.extraction)),
                                      Tag("strong", "This certificate")});
  std::vector<Row> rows;
  for (const auto& [bound, row] : by_bound) rows.push_back(row);
  return heading + Table({"Bound", "Program", "Source"}, rows) +
         Aside(
             "Laser-method bounds only. Smaller bounds on ω have been announced by other methods.");
}

Row MinimumRow(const std::string& name, const Triple& branches) {
  const LowerBound least = verifier::Min(branches);
  Row row = {name, Below(least)};
  for (const LowerBound& branch : branches) {
    const Rational slack = branch.value() - least.value();
    row.push_back(Code(slack == 0 ? "0" : absl::StrFormat("%.1e", slack.get_d())));
  }
  return row;
}

std::vector<Row> MinimumRows(const Verdict& verdict) {
  const Program& program = verdict.program;
  const Parts<LowerBound>& parts = verdict.parts;
  std::vector<Row> rows;
  for (const auto& [region, roles] : parts.root_roles) {
    rows.push_back(MinimumRow("Root, " + RegionName(region), roles));
  }
  for (auto level = parts.level_roles.rbegin(); level != parts.level_roles.rend(); ++level) {
    for (int region = 1; region <= kRegionCount; ++region) {
      if (Representative(program.axes, region) != region) continue;
      const size_t images = Group(program.axes).size();
      rows.push_back(MinimumRow(absl::StrCat("Level ", level->first, ", ", RegionName(region),
                                             images > 1 ? absl::StrCat(" (×", images, ")") : ""),
                                level->second[region - 1]));
    }
  }
  for (size_t round = 1; round <= parts.round_roles.size(); ++round) {
    rows.push_back(MinimumRow(absl::StrCat("Round ", round, round == 3 ? " (S)" : ""),
                              parts.round_roles[round - 1]));
  }
  if (parts.e2_axes) {
    const Triple& m = parts.m_axes;
    rows.push_back(MinimumRow("Level 2", *parts.e2_axes));
    rows.push_back(
        MinimumRow("M<sub>total</sub>", {m[kX], m[kY], Rational(1 / program.k) * m[kZ]}));
  }
  return rows;
}

std::string SumSection(const Verdict& verdict) {
  const Parts<LowerBound>& parts = verdict.parts;
  std::vector<Row> terms = {{"E<sub>G</sub>", Below(parts.e_root)}};
  for (auto level = parts.e_level.rbegin(); level != parts.e_level.rend(); ++level) {
    terms.push_back({absl::StrCat("+ E", Tag("sub", level->first)), Below(level->second)});
  }
  if (parts.d) {
    terms.push_back({"+ S", Below(parts.rounds[2])});
    terms.push_back({"− D / K", Code(DecimalAbove(*parts.d, kPlaces) + " / " +
                                     verdict.program.batches.get_str())});
  }
  terms.push_back({Tag("strong", "= E<sub>total</sub>"), Below(parts.e_total)});
  for (const int axis : {kX, kY, kZ}) {
    terms.push_back({absl::StrFormat("M<sub>%c</sub>", 'X' + axis), Below(parts.m_axes[axis])});
  }
  terms.push_back({Tag("strong", "M<sub>total</sub>") +
                       (parts.d ? ", their mean" : ", the least, with M<sub>Z</sub> over k"),
                   Below(parts.m_total)});
  return Tag("h2", "How it adds up") +
         Tag("p", "Ω is feasible because E<sub>total</sub> + M<sub>total</sub> · Ω ≥ ",
             1 << (verdict.program.level - 1), " log<sub>2</sub> ", verdict.program.q + 2,
             ", which is at most ", Code(DecimalAbove(verdict.needed.value(), kPlaces)), ".") +
         Table({"Term", "Bits, rounded down"}, terms) + Tag("h2", "The slack of each minimum") +
         Table({"Minimum", "Value", "First", "Second", "Third"}, MinimumRows(verdict)) +
         Aside(
             "How far each branch lies above the least: by role, or for level 2 and "
             "M<sub>total</sub> by axis. A root region's figures are for a unit of its weight.");
}

std::string RootSection(const Solution& point) {
  std::string section = Tag("h2", "The root’s distribution α");
  for (const Solution::Region& region : point.root) {
    if (region.weight < kLiveMass) continue;
    section += Tag("figure", HeatMap(point.program.level, region.alpha),
                   Tag("figcaption", "Region ", RegionName(region.region),
                       absl::StrFormat(", weight %.4g", region.weight),
                       point.program.axes == Axes::kNone ? "" : ", shared among its images"));
  }
  return section;
}

std::string RegionsSection(const Solution& point) {
  struct Use {
    double mass = 0;
    int blocks = 0;
  };
  std::map<int, std::array<Use, kRegionCount>, std::greater<>> by_level;
  const auto count = [&](int level, const Regions& regions, double mass) {
    for (const Solution::Region& region : regions) {
      Use& use = by_level[level][region.region - 1];
      use.mass += mass * region.weight;
      use.blocks += mass * region.weight >= kLiveMass ? 1 : 0;
    }
  };
  count(point.program.level + 1, point.root, 1);
  const std::vector<double> masses = Masses(point);
  for (size_t i = 0; i < masses.size(); ++i) {
    count(LevelOf(point.nodes[i].shape), point.nodes[i].regions, masses[i]);
  }
  Row heading = {"Region"};
  std::vector<Row> rows;
  for (int region = 1; region <= kRegionCount; ++region) rows.push_back({RegionName(region)});
  for (const auto& [level, uses] : by_level) {
    heading.push_back(level > point.program.level ? "Root" : absl::StrCat("Level ", level));
    for (int r = 0; r < kRegionCount; ++r) {
      rows[r].push_back(uses[r].mass == 0
                            ? "–"
                            : Code(absl::StrFormat("%.4f (%d)", uses[r].mass, uses[r].blocks)));
    }
  }
  return Tag("h2", "Regions in use") + Table(heading, rows) +
         Aside(
             "The mass in each region, before axis images, and in brackets its blocks of mass "
             "10<sup>−9</sup> or more.");
}

std::string SearchSection(const Solution& point) {
  const std::optional<SearchRecord> record = ReadRecord(point);
  const std::string chart = record ? ConvergenceChart(record->curve) : "";
  if (!record || chart.empty()) return "";
  return Tag("h2", "The search") +
         Tag("figure", chart,
             Tag("figcaption",
                 "The best Ω so far, less its final value, as the solution records it (recipe ",
                 Escaped(record->recipe.name), ", seed ", record->seed,
                 "). Not part of the proof."));
}

std::string CitingSection(const ReportSubject& subject) {
  const Program& program = subject.verdict.program;
  const std::string hash = Sha256(subject.certificate_bytes);
  const std::string omega = DecimalAbove(subject.verdict.omega, kPlaces);
  const std::string file = std::filesystem::path(subject.certificate_path).filename();
  const std::string exponent =
      program.k == 1 ? "\\omega" : absl::StrCat("\\omega(1, ", ExactText(program.k), ", 1)");
  const std::string source =
      absl::StrReplaceAll(Theorem(program), {{" \"", " ``"}, {"\"", "''"}, {"al. ", "al.\\ "}});
  return Tag("h2", "Check it, cite it") +
         Tag("p", "The certificate’s SHA-256 is ", Code(hash), ".") +
         Tag("pre", Escaped(absl::StrCat("verify ", ShellWord(file), " --claim ", omega))) +
         Tag("pre", "\\begin{theorem}\n$", exponent, " \\le ", omega, "$.\n\\end{theorem}\n",
             "\\begin{proof}\nApply ", Escaped(source), ", with $q = ", program.q,
             "$ and $\\ell^* = ", program.level,
             "$, to the feasible point in the omegabound certificate whose SHA-256 is\n",
             "\\texttt{", hash.substr(0, 32), "\\allowbreak ", hash.substr(32), "}.\n\\end{proof}");
}

}  // namespace

std::string ReportPage(const ReportSubject& subject) {
  const Verdict& verdict = subject.verdict;
  return absl::StrCat(
      kDoctype, "\n<html lang=\"en\"><head><meta charset=\"utf-8\">\n",
      R"(<meta name="viewport" content="width=device-width, initial-scale=1">)",
      R"(<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">)",
      Tag("title", Headline(verdict)), Tag("style", ReportAssets().at("style")), "</head>\n",
      Tag("body", TheoremSection(verdict), PublishedSection(verdict), SumSection(verdict),
          RootSection(subject.point), RegionsSection(subject.point), SearchSection(subject.point),
          CitingSection(subject)),
      "</html>\n");
}

void CheckReplaceableByReport(const std::string& path) {
  if (!std::filesystem::is_regular_file(path) || std::filesystem::is_empty(path)) return;
  if (absl::EndsWithIgnoreCase(path, ".html") ||
      absl::StartsWith(InFile(path, [&] { return Input::Open(path).Raw(); }), kDoctype)) {
    return;
  }
  Fail(path, ": exists and is no HTML page; choose another name for --report");
}

}  // namespace omegabound
