#include "common/program.h"

#include <algorithm>

#include "common/failure.h"
#include "common/limits.h"

namespace omegabound {

Extraction ExtractionNamed(const std::string& name) {
  for (const Extraction extraction : {Extraction::kLevels, Extraction::kShared}) {
    if (name == Name(extraction)) return extraction;
  }
  Fail("the extraction must be levels or shared");
}

bool SameProblem(const Program& a, const Program& b) {
  return a.q == b.q && a.level == b.level && a.k == b.k && a.extraction == b.extraction &&
         a.assembly == b.assembly;
}

std::string ProgramText(const Program& program) {
  return absl::StrCat("level ", program.level, ", q = ", program.q, ", k = ", ExactText(program.k),
                      program.IsConjecture()
                          ? ", an unproved assembly"
                          : absl::StrCat(", extraction ", Name(program.extraction)));
}

std::string Theorem(const Program& program) {
  if (program.IsConjecture()) return "no theorem: its assembly is a conjecture, so Ω is unproved";
  if (program.extraction == Extraction::kShared) {
    return "the shared extraction of Proudfoot and Perrault, theorem \"Final assembly\", as their "
           "paper states it (their Lean proof covers their own point only)";
  }
  if (program.k != 1) {
    return "the rectangular form of the theorem of Alman et al. (arXiv:2404.16349), in the program "
           "of Dupont et al. (arXiv:2608.16884)";
  }
  return "Theorem 1 of Dupont et al. (arXiv:2608.16884), due to Alman et al. (arXiv:2404.16349)";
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
