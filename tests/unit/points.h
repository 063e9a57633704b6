// Random points of every kind, for tests.
#pragma once

#include <random>
#include <string>
#include <vector>

#include "absl/strings/str_cat.h"
#include "common/files/conjecture_file.h"
#include "optimizer/points/moves.h"
#include "optimizer/points/sharing.h"
#include "optimizer/points/start.h"

namespace omegabound {

inline Program Kind(int level, Axes axes, Words words, const Rational& k = 1,
                    Extraction extraction = Extraction::kLevels) {
  return {.q = 3 + level,
          .level = level,
          .k = k,
          .axes = axes,
          .words = words,
          .extraction = extraction,
          .batches = 7};
}

// With a conjecture that has marginals and penalties, for which the kernels do more.
inline Program WithRoleParts(Program program) {
  program.conjecture = ReadConjecture(
      R"({"E_total": [[{"marginal[root][1][0]": 2, "marginal[root][1][2]": 1, "root[1][1]": 1,
                        "marginal[3][2][1]": 3, "penalty[3][4]": -2, "penalty[root][1]": -1}]],
          "M_total": [[{"size[0]": 1}]]})",
      program.level);
  return program;
}

inline std::vector<Program> SmallKinds() {
  return {Kind(2, Axes::kNone, Words::kPlain), Kind(2, Axes::kSwap, Words::kOrbits, Fraction(1, 3)),
          Kind(3, Axes::kNone, Words::kPlain), Kind(3, Axes::kSwap, Words::kOrbits, 2),
          Kind(3, Axes::kAll, Words::kPlain),  Kind(3, Axes::kAll, Words::kOrbits)};
}

inline std::vector<Program> AllKinds() {
  std::vector<Program> kinds = SmallKinds();
  kinds.push_back(Kind(4, Axes::kAll, Words::kOrbits));
  kinds.push_back(Kind(4, Axes::kSwap, Words::kPlain, Fraction(1, 2)));
  kinds.push_back(Kind(4, Axes::kAll, Words::kOrbits, 1, Extraction::kShared));
  kinds.push_back(Kind(4, Axes::kNone, Words::kPlain, 1, Extraction::kShared));
  kinds.push_back(WithRoleParts(Kind(3, Axes::kNone, Words::kPlain)));
  kinds.push_back(WithRoleParts(Kind(4, Axes::kAll, Words::kOrbits)));
  return kinds;
}

inline std::string Label(const Program& program) {
  return absl::StrCat("level ", program.level, " ", Name(program.axes), " ", Name(program.words),
                      " ", ExtractionName(program));
}

// Some nodes are shared and some are not, and some regions are missing.
inline Solution RandomPoint(const Program& program, uint64_t seed, double deviation = 0.5) {
  std::mt19937_64 random(seed);
  Solution point = LaserPoint(program);
  Perturb(point, deviation, random);
  Prune(point, 2e-5);
  point = Unshare(point, Sharing::kParent, 0.02);
  Perturb(point, deviation, random);
  return point;
}

}  // namespace omegabound
