// Shapes, splits and regions (paper, section 2.1), and the permutations of the axes.
#pragma once

#include <array>
#include <string>
#include <vector>

namespace omegabound {

inline constexpr int kX = 0;
inline constexpr int kY = 1;
inline constexpr int kZ = 2;

// The parts that X, Y and Z play in the paper's region 1.
inline constexpr int kFirstRole = 0;
inline constexpr int kSecondRole = 1;
inline constexpr int kThirdRole = 2;

inline constexpr int kRegionCount = 6;

using Shape = std::array<int, 3>;
using Permutation = std::array<int, 3>;

// The level whose shapes have this sum, or 0 if there is none.
int LevelOf(const Shape& shape);
bool IsPositive(const Shape& shape);
int FirstZeroAxis(const Shape& shape);
int FirstNonzeroAxis(const Shape& shape);
// The axis on which a positive level-2 shape is 2.
int DoubledAxis(const Shape& shape);
std::string ToString(const Shape& shape);

// Both are in lexicographic order, so s - u stands at the mirrored index of u.
const std::vector<Shape>& ShapesOfLevel(int level);
const std::vector<Shape>& Splits(Shape shape);
// Where the root is treated as one more node, it has this shape.
inline constexpr Shape kRootShape = {0, 0, 0};
// The shapes of a node's children, in a program of this level.
inline const std::vector<Shape>& ChildShapes(int level, Shape shape) {
  return shape == kRootShape ? ShapesOfLevel(level) : Splits(shape);
}
int IndexOf(const std::vector<Shape>& sorted, const Shape& shape);

// The axis that takes each role, in region 1 to 6.
const Permutation& AxesByRole(int region);
Shape InRoleOrder(const Shape& shape, int region);

// Images under the permutation that moves axis W to g[W].
Shape ImageOfShape(const Permutation& g, const Shape& shape);
int ImageOfRegion(const Permutation& g, int region);

}  // namespace omegabound
