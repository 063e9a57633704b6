// The sets C(level, sum) of the paper, on which complete split distributions live.
#pragma once

#include <cstdint>
#include <vector>

namespace omegabound {

enum class Words { kPlain, kOrbits };

// One entry of a beta: a single word, or an orbit of words under exchange of halves.
struct WordClass {
  int log2_size;   // Every orbit has a power of two of words.
  int ones;        // Letters that are 1, in each of its words.
  int complement;  // The index of the class of 2 - L, among those of its own sum.
};

// The classes of one level, listed by sum, and within a sum by their least word.
class WordSpace {
 public:
  static const WordSpace& Of(Words words, int level);

  const std::vector<WordClass>& WithSum(int sum) const { return by_sum_.at(sum); }
  int Count(int sum) const { return static_cast<int>(WithSum(sum).size()); }
  int total() const { return static_cast<int>(order_.size()); }

  // Where concatenation lands. For class a of `left_sum` and class b of `right_sum` one level
  // down, entry a * (classes of right_sum) + b is an index into WithSum(left_sum + right_sum).
  const std::vector<int>& Joins(int left_sum, int right_sum) const {
    return joins_.at(left_sum).at(right_sum);
  }

 private:
  struct Position {
    int sum;
    int index;
  };

  WordSpace();
  WordSpace(Words words, const WordSpace& half);
  int& Join(const WordSpace& half, Position left, Position right);
  Position ComplementOf(Position position) const;

  std::vector<std::vector<WordClass>> by_sum_;
  std::vector<Position> order_;  // All classes, by their least word.
  std::vector<std::vector<std::vector<int>>> joins_;
};

}  // namespace omegabound
