#include "optimizer/model/marginals.h"

#include <algorithm>

namespace omegabound {

Marginals::Marginals(const std::vector<Shape>& domain, bool palindromic) {
  const auto fold = [&](int index, int count) {
    return palindromic ? std::min(index, count - 1 - index) : index;
  };
  Shape least{};
  for (const int axis : {kX, kY, kZ}) {
    const auto [low, high] =
        std::minmax_element(domain.begin(), domain.end(),
                            [&](const Shape& a, const Shape& b) { return a[axis] < b[axis]; });
    least[axis] = (*low)[axis];
    const int values = (*high)[axis] - least[axis] + 1;
    for (int value = 0; value < values; ++value) {
      const int marginal = first[axis] + fold(value, values);
      if (marginal == static_cast<int>(sizes.size())) sizes.push_back(0);
      ++sizes[marginal];
      marginal_of_value[axis].push_back(marginal);
    }
    first[axis + 1] = static_cast<int>(sizes.size());
  }
  const int count = static_cast<int>(domain.size());
  for (int i = 0; i < count; ++i) {
    entry_of_shape.push_back(fold(i, count));
    if (fold(i, count) == i) {
      Entry& entry = entries.emplace_back(Entry{0, {}});
      for (const int axis : {kX, kY, kZ}) {
        entry.marginal[axis] = marginal_of_value[axis][domain[i][axis] - least[axis]];
      }
    }
    ++entries[fold(i, count)].size;
  }
}

}  // namespace omegabound
