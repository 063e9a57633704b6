// Helpers for laying things out in arrays that kernels index with int.
#pragma once

#include <climits>
#include <cstdint>
#include <vector>

#include "common/failure.h"

namespace omegabound {

template <class T>
int Size(const std::vector<T>& values) {
  return static_cast<int>(values.size());
}

// Adds `count` entries to the `used` ones of an array, and returns where they start.
inline int Reserve(int& used, int64_t count) {
  if (used + count > INT_MAX) Fail("the point is too large to search");
  const int first = used;
  used += static_cast<int>(count);
  return first;
}

}  // namespace omegabound
