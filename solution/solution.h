// A point of the program in floating point. docs/solution-format.md defines every field.
#pragma once

#include <array>
#include <string>
#include <vector>

#include "common/math/program.h"
#include "common/math/shapes.h"

namespace omegabound {

// Always valid: every distribution sums to 1, and every child has the shape of its position.
struct Solution {
  struct Region {
    int region = 1;
    double weight = 1;
    std::vector<double> alpha;
    std::vector<int> children;
  };

  struct Node {
    Shape shape{};
    std::vector<Region> regions;                                // Positive, above level 2.
    std::vector<double> beta;                                   // Zero shape.
    double mu = 0;                                              // Positive, level 2.
    std::array<double, 3> roles = {1.0 / 3, 1.0 / 3, 1.0 / 3};  // The same, if they choose.
  };

  Program program;
  std::vector<Region> root;
  std::vector<Node> nodes;
  // The JSON under the key "search": how the point was found. Empty if there is none.
  std::string search;
};

// Fails unless a solution can belong to this program.
void CheckSearchable(const Program& program);

// These repair what solvers leave, and fail on what is further off.
// Sets tiny negatives to 0, and rescales a sum that is nearly 1.
void Normalize(std::vector<double>& distribution);
// Makes a near palindrome an exact one.
void Symmetrize(std::vector<double>& alpha);
// Moves mu into [0, 1/2].
double CheckedMu(double mu);

}  // namespace omegabound
