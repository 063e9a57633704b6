#include "common/math/words.h"

#include <cstddef>

#include "common/limits.h"

namespace omegabound {

// Level 1: the letters 0, 1 and 2.
WordSpace::WordSpace()
    : by_sum_{{{0, 0, 0}}, {{0, 1, 0}}, {{0, 0, 0}}}, order_{{0, 0}, {1, 0}, {2, 0}} {}

// A class is a pair of classes of the halves: ordered for plain words, unordered for orbits.
WordSpace::WordSpace(Words words, const WordSpace& half)
    : by_sum_(2 * half.by_sum_.size() - 1), joins_(half.by_sum_.size()) {
  for (size_t left = 0; left < joins_.size(); ++left) {
    for (const auto& right : half.by_sum_) {
      joins_[left].emplace_back(half.by_sum_[left].size() * right.size());
    }
  }
  const bool unordered = words == Words::kOrbits;
  for (int i = 0; i < half.total(); ++i) {
    for (int j = unordered ? i : 0; j < half.total(); ++j) {
      const Position first = half.order_[i];
      const Position second = half.order_[j];
      const WordClass& a = half.by_sum_[first.sum][first.index];
      const WordClass& b = half.by_sum_[second.sum][second.index];
      const Position whole = {first.sum + second.sum, Count(first.sum + second.sum)};
      const int exchanged = unordered && i != j ? 1 : 0;
      by_sum_[whole.sum].push_back({a.log2_size + b.log2_size + exchanged, a.ones + b.ones, 0});
      order_.push_back(whole);
      Join(half, first, second) = whole.index;
      if (unordered) Join(half, second, first) = whole.index;
    }
  }
  for (const Position left : half.order_) {
    for (const Position right : half.order_) {
      by_sum_[left.sum + right.sum][Join(half, left, right)].complement =
          Join(half, half.ComplementOf(left), half.ComplementOf(right));
    }
  }
}

int& WordSpace::Join(const WordSpace& half, Position left, Position right) {
  return joins_[left.sum][right.sum][left.index * half.Count(right.sum) + right.index];
}

WordSpace::Position WordSpace::ComplementOf(Position position) const {
  const int largest_sum = static_cast<int>(by_sum_.size()) - 1;
  return {largest_sum - position.sum, by_sum_[position.sum][position.index].complement};
}

const WordSpace& WordSpace::Of(Words words, int level) {
  const auto tower = [](Words kind, int height) {
    std::vector<WordSpace> levels = {WordSpace()};
    while (static_cast<int>(levels.size()) < height) {
      levels.push_back(WordSpace(kind, levels.back()));
    }
    return levels;
  };
  static const auto plain = tower(Words::kPlain, limits::kHighestPlainLevel);
  static const auto orbits = tower(Words::kOrbits, limits::kHighestLevel);
  return (words == Words::kPlain ? plain : orbits).at(level - 1);
}

}  // namespace omegabound
