#include "exchange/layouts/known_layouts.h"

#include <algorithm>
#include <map>

#include "common/failure.h"
#include "common/math/words.h"

namespace omegabound::exchange {
namespace {

// NOLINTNEXTLINE(misc-no-recursion): as deep as the level.
size_t SubtreeLength(const VectorLayout& layout, const Shape& shape) {
  if (LevelOf(shape) == 2) return HasOneNumber(shape) ? 1 : 0;
  if (shape != kRootShape && !IsPositive(shape)) return BetaLength(shape);
  const std::vector<Shape>& domain = ChildShapes(layout.level, shape);
  size_t region = 1 + 2 * domain.size() + MultiplierCount(domain) + layout.unused_after_multipliers;
  for (const Shape& child : domain) region += SubtreeLength(layout, child);
  return layout.regions.size() * region;
}

// What the optimizer of Dupont et al. returns, which differs from what they published.
VectorLayout OfDeepMindOptimizer(int level, size_t bookkeeping) {
  return {.whose = "DeepMind's optimizer",
          .level = level,
          .regions = {1, 2, 3, 4, 5, 6},
          .bookkeeping = bookkeeping,
          .unused_after_multipliers = 1,
          .omega_is_placeholder = true,
          .betas_are_unscaled = true};
}

// A new layout is a line here.
std::vector<std::pair<size_t, VectorLayout>> KnownLayouts() {
  const std::vector<int> six = {1, 2, 3, 4, 5, 6};
  std::vector<std::pair<size_t, VectorLayout>> by_length;
  for (const VectorLayout& layout : std::vector<VectorLayout>{
           {"Alman et al.", 2, six, 15},
           {"Alman et al.", 3, six, 21},
           {"Alman et al.", 4, six, 27},
           {"DeepMind", 2, six, 0},
           {"DeepMind", 3, six, 0},
           {"DeepMind", 4, six, 0},
           {"Vassilevska Williams et al.", 3, {4, 2, 1}, 12},
           OfDeepMindOptimizer(2, 15),
           OfDeepMindOptimizer(3, 21),
           OfDeepMindOptimizer(4, 27),
       }) {
    by_length.emplace_back(layout.Length(), layout);
  }
  return by_length;
}

}  // namespace

size_t VectorLayout::Length() const { return bookkeeping + SubtreeLength(*this, kRootShape); }

const VectorLayout& LayoutOfLength(uint64_t length) {
  static const auto known = KnownLayouts();
  std::string lengths;
  for (size_t i = 0; i < known.size(); ++i) {
    const auto& [own_length, layout] = known[i];
    if (own_length == length) return layout;
    const bool last_of_theirs =
        i + 1 == known.size() || absl::string_view(known[i + 1].second.whose) != layout.whose;
    absl::StrAppend(&lengths, i > 0 ? ", " : "", own_length, " for level ", layout.level,
                    last_of_theirs ? absl::StrCat(" (", layout.whose, ")") : "");
  }
  Fail("the vector has ", length, " entries; the lengths that we know are ", lengths);
}

size_t ChildAt(size_t position, size_t count, bool at_root) {
  if (at_root) return position;
  return position % 2 == 0 ? position / 2 : count - 1 - position / 2;
}

size_t MultiplierCount(const std::vector<Shape>& domain) {
  size_t count = 1;
  for (const int axis : {kX, kY, kZ}) {
    const auto [least, greatest] =
        std::minmax_element(domain.begin(), domain.end(),
                            [&](const Shape& a, const Shape& b) { return a[axis] < b[axis]; });
    count += (*greatest)[axis] - (*least)[axis] + 1;
  }
  return count;
}

size_t BetaLength(const Shape& shape) {
  return WordSpace::Of(Words::kPlain, LevelOf(shape)).Count(shape[FirstNonzeroAxis(shape)]);
}

bool HasOneNumber(const Shape& shape) { return IsPositive(shape) || BetaLength(shape) == 3; }

}  // namespace omegabound::exchange
