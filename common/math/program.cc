#include "common/math/program.h"

#include <algorithm>

#include "common/failure.h"
#include "common/limits.h"

namespace omegabound {

bool SameProblem(const Program& a, const Program& b) {
  const auto conjecture = [](const Program& of) {
    return of.conjecture ? of.conjecture->json : "";
  };
  return a.q == b.q && a.level == b.level && a.k == b.k && a.extraction == b.extraction &&
         conjecture(a) == conjecture(b);
}

std::string ProgramText(const Program& program) {
  return absl::StrCat("level ", program.level, ", q = ", program.q, ", k = ", ExactText(program.k),
                      program.IsConjecture()
                          ? ", an unproved assembly"
                          : absl::StrCat(", extraction ", Name(program.extraction)));
}

void CheckWithin(const char* key, const Integer& value, int64_t least, int64_t greatest) {
  if (value >= least && value <= greatest) return;
  Fail(key, ": ", value.get_str(), " is outside the limits, ", least, " to ", greatest);
}

void CheckSupported(const Program& program) {
  CheckWithin("q", program.q, 1, limits::kLargestQ);
  CheckWithin("level", program.level, limits::kLowestLevel, limits::kHighestLevel);
  if (program.words == Words::kPlain && program.level > limits::kHighestPlainLevel) {
    Fail("words: level 5 has 43,046,721 plain words, past the limit of what fits in memory; ",
         "it needs \"words\": \"orbits\", of which there are 26,796");
  }
}

void CheckWork(const Program& program, const std::vector<int64_t>& blocks_by_level) {
  int64_t work = 0;
  for (int level = limits::kLowestLevel; level <= program.level; ++level) {
    work += blocks_by_level.at(level) * WordSpace::Of(program.words, level).total();
  }
  if (work > limits::kWork) {
    Fail("nodes: the blocks times the words of their levels come to ", work,
         ", past the limit on work of ", limits::kWork);
  }
}

std::vector<Permutation> Group(Axes axes) {
  if (axes == Axes::kNone) return {{kX, kY, kZ}};
  if (axes == Axes::kSwap) return {{kX, kY, kZ}, {kY, kX, kZ}};
  std::vector<Permutation> all;
  for (int region = 1; region <= kRegionCount; ++region) all.push_back(AxesByRole(region));
  return all;
}

int Representative(Axes axes, int region) {
  int least = region;
  for (const Permutation& g : Group(axes)) least = std::min(least, ImageOfRegion(g, region));
  return least;
}

}  // namespace omegabound
