#include "solution/orbits.h"

#include "common/limits.h"
#include "common/math/words.h"

namespace omegabound {
namespace {

// By sum and word.
using OrbitTable = std::vector<std::vector<int>>;

OrbitTable NextOrbitTable(int level, const OrbitTable& half) {
  const WordSpace& plain = WordSpace::Of(Words::kPlain, level);
  const WordSpace& orbits = WordSpace::Of(Words::kOrbits, level);
  const WordSpace& half_orbits = WordSpace::Of(Words::kOrbits, level - 1);
  OrbitTable table;
  for (int sum = 0; sum <= 1 << level; ++sum) table.emplace_back(plain.Count(sum));
  for (int left = 0; left < static_cast<int>(half.size()); ++left) {
    for (int right = 0; right < static_cast<int>(half.size()); ++right) {
      auto word = plain.Joins(left, right).begin();
      for (const int a : half[left]) {
        for (const int b : half[right]) {
          table[left + right][*word++] =
              orbits.Joins(left, right)[a * half_orbits.Count(right) + b];
        }
      }
    }
  }
  return table;
}

}  // namespace

const std::vector<int>& OrbitsOfWords(int level, int sum) {
  static const auto tables = [] {
    std::vector<OrbitTable> by_level = {{}, {{0}, {0}, {0}}};
    for (int next = 2; next <= limits::kHighestPlainLevel; ++next) {
      by_level.push_back(NextOrbitTable(next, by_level.back()));
    }
    return by_level;
  }();
  return tables.at(level).at(sum);
}

}  // namespace omegabound
