#include "exchange/containers/variables.h"

#include <algorithm>
#include <set>

#include "common/failure.h"
#include "common/io/printable.h"
#include "common/limits.h"
#include "exchange/containers/binary_numbers.h"
#include "exchange/limits.h"

namespace omegabound::exchange {
namespace {

constexpr size_t kNamesShown = 8;

void CheckVariableCount(size_t count) {
  if (count > limits::kMembers) Fail("is past the limit of ", limits::kMembers, " variables");
}

// Such as "state.x" or "history[2]".
std::string FullName(const std::string& group, const std::string& member) {
  const bool is_index = member.find_first_of("[({") == 0;
  return absl::StrCat(group, group.empty() || is_index ? "" : ".", member);
}

std::vector<Variable> LastOfEachName(std::vector<Variable> variables) {
  std::set<std::string> seen;
  std::vector<Variable> kept;
  for (auto each = variables.rbegin(); each != variables.rend(); ++each) {
    if (each->name.empty() || seen.insert(each->name).second) kept.push_back(std::move(*each));
  }
  std::reverse(kept.begin(), kept.end());
  return kept;
}

// The variables that might be the vector, from a file and all its groups, under their full names.
struct Candidates {
  // NOLINTNEXTLINE(misc-no-recursion): nesting has a limit.
  void Collect(std::vector<Variable> variables, const std::string& group, int depth) {
    if (depth > limits::kNesting) Fail("nesting is past the limit of ", limits::kNesting);
    CheckVariableCount(listed += variables.size());
    variables = LastOfEachName(std::move(variables));
    const auto is_params = [](const Variable& v) { return v.name == kVariable && !v.members; };
    if (std::any_of(variables.begin(), variables.end(), is_params)) {
      std::erase_if(variables, std::not_fn(is_params));
    }
    for (Variable& variable : variables) {
      variable.name = FullName(group, variable.name);
      if (variable.members) {
        Collect(variable.members(), variable.name, depth + 1);
      } else {
        found.push_back(std::move(variable));
      }
    }
  }

  std::vector<Variable> found;
  size_t listed = 0;
};

// OK if it is a vector of real numbers, of a known length. Otherwise the reason why not.
absl::Status Usability(const Variable& variable, LengthCheck check) {
  const auto test = [&] {
    if (!variable.read) Fail(variable.refusal);
    check(VectorLength(variable.shape));
    return true;
  };
  return Catching(test).status();
}

std::string NamesOf(const std::vector<Variable>& variables) {
  std::string names;
  for (size_t i = 0; i < std::min(variables.size(), kNamesShown); ++i) {
    absl::StrAppend(&names, i > 0 ? ", " : "", Quoted(variables[i].name));
  }
  if (variables.size() > kNamesShown) {
    absl::StrAppend(&names, " and ", variables.size() - kNamesShown, " more");
  }
  return names;
}

// A double, since the extents that a file states may have any product.
double EntriesOf(const Variable& variable) {
  double entries = 1;
  for (const uint64_t extent : variable.shape) entries *= static_cast<double>(extent);
  return entries;
}

// The largest variable is most likely the one that was meant, so its fault is the one to tell.
[[noreturn]] void FailWithoutVector(const std::vector<Variable>& found, LengthCheck check) {
  const std::string none =
      absl::StrCat("has no variable `", kVariable, "`, and no other vector that we can read");
  if (found.empty()) Fail(none);
  const Variable& largest = *std::max_element(
      found.begin(), found.end(),
      [](const Variable& a, const Variable& b) { return EntriesOf(a) < EntriesOf(b); });
  const std::string reason(Usability(largest, check).message());
  if (largest.name.empty()) Fail(reason);
  if (largest.name == kVariable) Fail(kVariable, ": ", reason);
  Fail(none, found.size() > 1 ? absl::StrCat(" among ", NamesOf(found)) : "", "; ",
       Quoted(largest.name), ": ", reason);
}

}  // namespace

void AddVariable(std::vector<Variable>& variables, Variable variable) {
  CheckVariableCount(variables.size() + 1);
  variables.push_back(std::move(variable));
}

NumberList ReadChosenVector(std::vector<Variable> variables, LengthCheck check) {
  Candidates candidates;
  candidates.Collect(std::move(variables), "", 0);
  std::vector<Variable> usable;
  for (const Variable& variable : candidates.found) {
    if (Usability(variable, check).ok()) usable.push_back(variable);
  }
  if (usable.empty()) FailWithoutVector(candidates.found, check);
  if (usable.size() > 1) {
    Fail("holds several vectors of a length that we know: ", NamesOf(usable),
         "; save the right one alone, or name it `", kVariable, "`");
  }
  return usable.front().read();
}

}  // namespace omegabound::exchange
