#include "common/math/shapes.h"

#include <algorithm>
#include <map>

#include "absl/strings/str_cat.h"
#include "common/limits.h"

namespace omegabound {
namespace {

constexpr std::array<Permutation, kRegionCount> kRegions = {
    {{kX, kY, kZ}, {kX, kZ, kY}, {kY, kX, kZ}, {kY, kZ, kX}, {kZ, kX, kY}, {kZ, kY, kX}}};

std::vector<Shape> ShapesWithin(const Shape& bound, int sum) {
  std::vector<Shape> shapes;
  for (int x = 0; x <= bound[kX]; ++x) {
    for (int y = 0; y <= bound[kY]; ++y) {
      const int z = sum - x - y;
      if (z >= 0 && z <= bound[kZ]) shapes.push_back({x, y, z});
    }
  }
  return shapes;
}

}  // namespace

int LevelOf(const Shape& shape) {
  if (*std::min_element(shape.begin(), shape.end()) < 0) return 0;
  for (int level = 1; level <= limits::kHighestLevel; ++level) {
    if (int64_t{shape[kX]} + shape[kY] + shape[kZ] == 1 << level) return level;
  }
  return 0;
}

bool IsPositive(const Shape& shape) { return shape[kX] > 0 && shape[kY] > 0 && shape[kZ] > 0; }

int FirstZeroAxis(const Shape& shape) { return shape[kX] == 0 ? kX : shape[kY] == 0 ? kY : kZ; }

int FirstNonzeroAxis(const Shape& shape) { return shape[kX] > 0 ? kX : shape[kY] > 0 ? kY : kZ; }

int DoubledAxis(const Shape& shape) { return shape[kX] == 2 ? kX : shape[kY] == 2 ? kY : kZ; }

std::string ToString(const Shape& shape) {
  return absl::StrCat("(", shape[kX], ",", shape[kY], ",", shape[kZ], ")");
}

const std::vector<Shape>& ShapesOfLevel(int level) {
  static const auto table = [] {
    std::vector<std::vector<Shape>> levels;
    for (int sum = 1; sum <= 1 << limits::kHighestLevel; sum *= 2) {
      levels.push_back(ShapesWithin({sum, sum, sum}, sum));
    }
    return levels;
  }();
  return table.at(level);
}

const std::vector<Shape>& Splits(Shape shape) {
  static const auto table = [] {
    std::map<Shape, std::vector<Shape>> splits;
    for (int level = 2; level <= limits::kHighestLevel; ++level) {
      for (const Shape& s : ShapesOfLevel(level)) splits[s] = ShapesWithin(s, 1 << (level - 1));
    }
    return splits;
  }();
  return table.at(shape);
}

int IndexOf(const std::vector<Shape>& sorted, const Shape& shape) {
  return static_cast<int>(std::lower_bound(sorted.begin(), sorted.end(), shape) - sorted.begin());
}

const Permutation& AxesByRole(int region) { return kRegions.at(region - 1); }

Shape InRoleOrder(const Shape& shape, int region) {
  const Permutation& axes = AxesByRole(region);
  return {shape[axes[kFirstRole]], shape[axes[kSecondRole]], shape[axes[kThirdRole]]};
}

Shape ImageOfShape(const Permutation& g, const Shape& shape) {
  Shape image{};
  for (const int axis : {kX, kY, kZ}) image[g[axis]] = shape[axis];
  return image;
}

int ImageOfRegion(const Permutation& g, int region) {
  const Permutation& axes = AxesByRole(region);
  const Permutation image = {g[axes[kFirstRole]], g[axes[kSecondRole]], g[axes[kThirdRole]]};
  return 1 +
         static_cast<int>(std::find(kRegions.begin(), kRegions.end(), image) - kRegions.begin());
}

}  // namespace omegabound
