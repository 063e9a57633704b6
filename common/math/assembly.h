// An assembly is the last step of a theorem: it makes E_total and M_total from sums over the tree.
// Here it is data. The built-in theorems describe theirs in this way, and a conjecture's is read
// from JSON. The verifier does not prove from this: it has each theorem written out.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "common/math/numbers.h"
#include "common/math/shapes.h"

namespace omegabound {

// One of the sums over the whole tree, weighted by mass, in bits. docs/python.md lists them.
struct TreeTotal {
  enum class Kind { kRoot, kLevel, kLeavesByAxis, kLeavesByRole, kSize, kMarginal, kPenalty };
  // As the level of a total that is of the root.
  static constexpr int kRootLevel = 0;

  static TreeTotal Root(int region, int role) { return {Kind::kRoot, role, kRootLevel, region}; }
  static TreeTotal Level(int level, int region, int role) {
    return {Kind::kLevel, role, level, region};
  }
  static TreeTotal LeavesByAxis(int axis) { return {Kind::kLeavesByAxis, axis, 0, 0}; }
  static TreeTotal LeavesByRole(int role) { return {Kind::kLeavesByRole, role, 0, 0}; }
  static TreeTotal Size(int axis) { return {Kind::kSize, axis, 0, 0}; }
  static TreeTotal Marginal(int level, int region, int role) {
    return {Kind::kMarginal, role, level, region};
  }
  static TreeTotal Penalty(int level, int region) { return {Kind::kPenalty, 0, level, region}; }

  // As files have it, such as "level[3][1][0]".
  std::string Name() const;
  // The same, with * for the region.
  std::string NameInAnyRegion() const;
  // What it becomes when the axes are permuted.
  TreeTotal Image(const Permutation& g) const;

  Kind kind;
  int index;   // A role or an axis.
  int level;   // Of its blocks, if it is of one region.
  int region;  // 0 if it is not of one region.
};

// Every total of a program of this level.
std::vector<TreeTotal> AllTotals(int level);

// (constant + the sum of coefficient * total) / divisor.
struct Branch {
  struct Multiple {
    TreeTotal total;
    Rational coefficient = 1;
  };

  std::vector<Multiple> multiples;
  Rational constant = 0;
  Rational divisor = 1;
};

// factor * (the least of the branches).
struct Minimum {
  // Solution files and Python know a minimum by this name, so it must not change.
  std::string name;
  std::vector<Branch> branches;
  // A theorem may give one, so that its branches keep the scale that its paper has. Without one,
  // the factor is 1, and the search may scale the branches as suits it.
  std::optional<Rational> factor = {};
  int region = 0;  // If it is the minimum over the roles of one region.
};

// A sum of minima.
using Formula = std::vector<Minimum>;

struct Assembly {
  // Whether any branch has a total of this kind.
  bool Uses(TreeTotal::Kind kind) const;
  // Marginals and penalties are summed only for an assembly that has them.
  bool UsesRoleParts() const {
    return Uses(TreeTotal::Kind::kMarginal) || Uses(TreeTotal::Kind::kPenalty);
  }

  Formula e_total;
  Formula m_total;
};

// An assembly that someone made up, and that no theorem stands behind.
struct Conjecture {
  std::string json;  // As it was read, and as it is written again.
  Assembly assembly;
  bool has_leaf_roles;  // Whether it takes level 2 by role, which the leaves must then choose.
};

}  // namespace omegabound
