// Which optimization problem a point belongs to, and the symmetries that its file leaves implicit.
#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include "common/math/numbers.h"
#include "common/math/shapes.h"
#include "common/math/theorem.h"
#include "common/math/words.h"

namespace omegabound {

enum class Axes { kNone, kSwap, kAll };

// The names that files and flags use, in the order of each enum.
inline constexpr std::array<const char*, 3> kAxesNames = {"none", "swap", "all"};
inline constexpr std::array<const char*, 2> kWordsNames = {"plain", "orbits"};

inline const char* Name(Axes axes) { return kAxesNames.at(static_cast<size_t>(axes)); }
inline const char* Name(Words words) { return kWordsNames.at(static_cast<size_t>(words)); }
inline const char* Name(Extraction extraction) { return TheoremOf(extraction).Name(); }

struct Program {
  int64_t q = 5;
  int level = 4;
  Rational k = 1;
  Axes axes = Axes::kNone;
  Words words = Words::kPlain;
  Extraction extraction = Extraction::kLevels;
  Integer batches = 1'000'000'000'000;  // K, for a theorem that has batches.
  // If set, it takes the place of `extraction`. No ordinary certificate has one.
  std::shared_ptr<const Conjecture> conjecture = {};

  bool IsConjecture() const { return conjecture != nullptr; }
  Conditions Demands() const { return TheoremOf(*this).Demands(*this); }
  bool LeavesChooseRoles() const { return Demands().leaves_choose_roles; }

  // Whether alpha(u) = alpha(s - u) is demanded below the root.
  bool NeedsPalindromes() const { return words == Words::kOrbits || Demands().needs_palindromes; }
};

inline const char* ExtractionName(const Program& program) { return TheoremOf(program).Name(); }

// Whether points of the two compete. `axes` and `words` only say how a point is written.
bool SameProblem(const Program& a, const Program& b);

// Such as "level 4, q = 5, k = 1, extraction levels".
std::string ProgramText(const Program& program);

// What a bound from this program rests on, in words.
inline std::string RestsOn(const Program& program) {
  return TheoremOf(program).Cite(program).words;
}

void CheckWithin(const char* key, const Integer& value, int64_t least, int64_t greatest);

// Fails if q or the level is outside what this project handles.
void CheckSupported(const Program& program);

// Fails if evaluating that many blocks (indexed by level) is past limits::kWork.
void CheckWork(const Program& program, const std::vector<int64_t>& blocks_by_level);

// The permutations of X, Y and Z under which each listed root region has an image.
std::vector<Permutation> Group(Axes axes);

// The least region among the images of `region`.
int Representative(Axes axes, int region);

}  // namespace omegabound
