#include "common/text/formula_text.h"

#include <map>
#include <set>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_replace.h"

namespace omegabound {
namespace {

std::string NumberText(const Rational& x, Notation notation) {
  std::string text = ExactText(x);
  const bool is_fraction = text.find('/') != std::string::npos;
  if (notation == Notation::kPlain || !is_fraction) return text;
  return absl::StrCat("\\frac{", x.get_num().get_str(), "}{", x.get_den().get_str(), "}");
}

std::string TotalText(const std::string& name, Notation notation) {
  if (notation == Notation::kPlain) return name;
  return absl::StrCat("\\mathrm{", absl::StrReplaceAll(name, {{"_", "\\_"}, {"*", "{*}"}}), "}");
}

// Adds " + 1/3 name" or " - name". A constant has no name.
void AppendMultiple(const Rational& coefficient, const std::string& name, Notation notation,
                    std::string& text) {
  if (coefficient < 0) {
    text += text.empty() ? "-" : " - ";
  } else if (!text.empty()) {
    text += " + ";
  }
  const Rational size = abs(coefficient);
  if (name.empty()) {
    text += NumberText(size, notation);
    return;
  }
  if (size != 1) {
    absl::StrAppend(&text, NumberText(size, notation), notation == Notation::kPlain ? " " : "\\,");
  }
  text += TotalText(name, notation);
}

std::string BranchText(const Branch& branch, Notation notation) {
  // A total stands at most once in a branch, so six of one family are one for each region.
  std::map<std::pair<std::string, Rational>, int> regions_alike;
  for (const auto& [total, coefficient] : branch.multiples) {
    ++regions_alike[{total.NameInAnyRegion(), coefficient}];
  }
  std::string text;
  std::set<std::string> written;
  for (const auto& [total, coefficient] : branch.multiples) {
    const bool in_all = regions_alike.at({total.NameInAnyRegion(), coefficient}) == kRegionCount;
    const std::string name = in_all ? total.NameInAnyRegion() : total.Name();
    if (written.insert(name).second) AppendMultiple(coefficient, name, notation, text);
  }
  if (branch.constant != 0 || text.empty()) AppendMultiple(branch.constant, "", notation, text);
  return text;
}

}  // namespace

// A conjecture has no factors and no divisors, since its file has no place for them.
std::vector<std::string> MinimaText(const Formula& formula, Notation notation) {
  const bool plain = notation == Notation::kPlain;
  std::vector<std::string> minima;
  for (const Minimum& minimum : formula) {
    std::vector<std::string> branches;
    for (const Branch& branch : minimum.branches) branches.push_back(BranchText(branch, notation));
    const std::string list = absl::StrJoin(branches, plain ? ", " : ",\\allowbreak ");
    minima.push_back(branches.size() == 1 ? list
                                          : absl::StrCat(plain ? "min(" : "\\min(", list, ")"));
  }
  if (minima.empty()) minima.emplace_back("0");
  return minima;
}

}  // namespace omegabound
