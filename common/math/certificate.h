// A point of the program in exact numbers. docs/certificate-format.md defines every field.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "common/math/numbers.h"
#include "common/math/program.h"
#include "common/math/shapes.h"

namespace omegabound {

// Just what the file says: nothing in it is known to hold until the verifier has checked it.
// Every Integer but y is a numerator over `denominator`.
struct Certificate {
  // The "valid certificate" of the paper's Lemma 1, for one maximum entropy.
  struct Witness {
    Integer y_denominator;
    std::vector<Integer> y;
    Integer lambda0;
    // For each axis, from the least to the greatest value that it takes in the domain.
    std::array<std::vector<Integer>, 3> lambda;
    Integer epsilon;
  };

  struct Region {
    int region = 1;
    Integer weight;
    std::vector<Integer> alpha;
    std::vector<int> children;
    Witness witness;
  };

  struct Node {
    Shape shape{};
    std::vector<Region> regions;  // Positive, above level 2.
    std::vector<Integer> beta;    // Zero shape.
    Integer mu;                   // Positive, level 2.
    std::vector<Integer> roles;   // The same, where leaves choose their roles.
  };

  Program program;
  Rational claim;
  Integer denominator;
  std::vector<Region> root;
  std::vector<Node> nodes;
};

}  // namespace omegabound
