#include "common/files/conjecture_file.h"

#include <map>

#include "absl/strings/match.h"
#include "common/io/json.h"

namespace omegabound {
namespace {

constexpr size_t kMostBranches = 1000;  // Of all minima together.
constexpr int kMostCoefficientDigits = 100;
constexpr const char* kNoSuchTotal = "is no total of a program of this level";
constexpr const char* kOneKindOfLeaves = "; leaves count by axis or by role, not both";

class AssemblyReader {
 public:
  explicit AssemblyReader(int level) {
    for (const TreeTotal& total : AllTotals(level)) totals_.emplace(total.Name(), total);
  }

  Assembly Read(const Json& json) {
    if (json.Keys().size() != 2) Fail("expected the keys E_total and M_total alone");
    Assembly assembly;
    assembly.e_total = ReadFormula(json, "E_total");
    assembly.m_total = ReadFormula(json, "M_total");
    // The evaluator has one sum for level 2, which it takes either by axis or by role.
    if (leaves_by_axis_ && assembly.Uses(TreeTotal::Kind::kLeavesByRole)) {
      leaves_by_axis_->Malformed(kNoSuchTotal, kOneKindOfLeaves);
    }
    return assembly;
  }

 private:
  Formula ReadFormula(const Json& assembly, const char* key) {
    Formula formula;
    for (const Json& json : assembly[key].List()) {
      if (json.List().empty()) json.Malformed("a minimum needs a branch");
      Minimum minimum = {absl::StrCat(key, " minimum ", ++minima_), {}};
      for (const Json& branch : json.List()) minimum.branches.push_back(ReadBranch(branch));
      formula.push_back(std::move(minimum));
    }
    return formula;
  }

  Branch ReadBranch(const Json& json) {
    if (++branches_ > kMostBranches) Fail("is past the limit of ", kMostBranches, " branches");
    Branch branch;
    for (const absl::string_view key : json.Keys()) {
      const Rational number = json[key].Exact();
      if (abs(number) > PowerOfTen(kMostCoefficientDigits)) json[key].Malformed("is past 1e100");
      if (key == "constant") {
        branch.constant = number;
        continue;
      }
      const auto found = totals_.find(std::string(key));
      if (found == totals_.end()) {
        json[key].Malformed(kNoSuchTotal, absl::StartsWith(key, "leaves") ? kOneKindOfLeaves : "");
      }
      const TreeTotal& total = found->second;
      if (total.kind == TreeTotal::Kind::kLeavesByAxis && !leaves_by_axis_) {
        leaves_by_axis_ = json[key];
      }
      branch.multiples.push_back({total, number});
    }
    return branch;
  }

  std::map<std::string, TreeTotal> totals_;  // By name.
  std::optional<Json> leaves_by_axis_;       // The first such coefficient.
  int minima_ = 0;
  size_t branches_ = 0;
};

}  // namespace

std::shared_ptr<const Conjecture> ReadConjecture(std::string json, int level) {
  Assembly assembly = InFile("assembly", [&] {
    const JsonDocument document = JsonDocument::Parse(json);
    CheckKeysAreDistinct(document);
    return AssemblyReader(level).Read(document.root());
  });
  const bool has_leaf_roles = assembly.Uses(TreeTotal::Kind::kLeavesByRole);
  return std::make_shared<const Conjecture>(
      Conjecture{std::move(json), std::move(assembly), has_leaf_roles});
}

}  // namespace omegabound
