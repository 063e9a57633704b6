// What the numbers of other people's vectors mean. docs/other-files.md lays them out.
#pragma once

#include <cstdint>
#include <vector>

#include "common/math/shapes.h"

namespace omegabound::exchange {

// Every one is some bookkeeping and then the paper's whole tree, in plain words.
struct VectorLayout {
  const char* whose;
  int level;
  std::vector<int> regions;             // Ours, in the order in which it has them.
  size_t bookkeeping;                   // If there is any, it ends with Omega and k.
  size_t unused_after_multipliers = 0;  // Entries of each region that mean nothing.
  bool omega_is_placeholder = false;
  bool betas_are_unscaled = false;  // Above level 2, each beta must be divided by its sum.

  size_t Length() const;
};

// Fails, listing the lengths that we know, if no layout has this one.
const VectorLayout& LayoutOfLength(uint64_t length);

// In these layouts k divides M_X, and in our files M_Z.
inline constexpr Permutation kExchangeXAndZ = {kZ, kY, kX};

// Where a child stands. Below the root: first, last, second, second to last, and so on.
size_t ChildAt(size_t position, size_t count, bool at_root);

// Of one region: an entry for each value of each axis, and a constant.
size_t MultiplierCount(const std::vector<Shape>& domain);

// The words of a zero shape's first nonzero axis.
size_t BetaLength(const Shape& shape);

// At level 2, the shapes that permute (1,1,2) or (0,2,2). The others are uniform.
bool HasOneNumber(const Shape& shape);

}  // namespace omegabound::exchange
