#include "exchange/layouts/tree_reader.h"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <numeric>

#include "absl/strings/str_format.h"
#include "common/failure.h"
#include "common/work/watch.h"
#include "exchange/layouts/known_layouts.h"

// NOLINTBEGIN(misc-no-recursion): the layout is a tree, as deep as the level.
namespace omegabound::exchange {
namespace {

// Solvers meet their bounds only to a tolerance. Published points go down to -2e-11.
constexpr double kDust = 1e-9;
// Where zeros are forbidden, a weight this small stands for one, and its blocks need no search.
constexpr double kStandsForZero = 1e-18;
// A sum this near 1 is what solvers and single precision leave, and is not worth a note.
constexpr double kOrdinarySumError = 1e-6;

// How much further from 1 a distribution's sum can get if it is saved to five digits. Five
// significant digits change each entry, and so the sum, by up to 5 parts in 100,000. Five decimal
// places change each entry by up to 0.000005.
double FiveDigitError(size_t entries) {
  return std::max(5e-5, 5e-6 * static_cast<double>(entries));
}

double Sum(const std::vector<double>& values) {
  return std::accumulate(values.begin(), values.end(), 0.0);
}

// Takes masses of any positive sum.
void DivideBySum(std::vector<double>& masses) {
  const double sum = Sum(masses);
  if (sum > 0 && std::isfinite(sum)) {
    for (double& mass : masses) mass /= sum;
  }
  Normalize(masses);
}

class TreeReader {
 public:
  TreeReader(const std::vector<double>& values, const VectorLayout& layout, const Program& program)
      : values_(values), layout_(layout), next_(layout.bookkeeping) {
    solution_.program = program;
    solution_.root = ReadRegions(kRootShape);
  }

  Solution Take() { return std::move(solution_); }

  // How far from 1 the worst sum of a rounded distribution was, or 0 if there was none.
  double largest_rounding() const { return largest_rounding_; }

 private:
  template <class Check>
  std::vector<double> Read(size_t count, const Check& check) {
    std::vector<double> read(&values_[next_], &values_[next_] + count);
    for (double& x : read) {
      if (x < 0 && x >= -kDust) x = 0;
    }
    try {
      check(read);
    } catch (const Failure& failure) {
      Fail("params(", next_ + 1, ":", next_ + count, "): ", failure.what());
    }
    next_ += count;
    return read;
  }

  std::vector<double> ReadDistribution(size_t count) {
    return Read(count, [&](std::vector<double>& distribution) {
      const double error = std::abs(Sum(distribution) - 1);
      const bool was_rounded =
          error > kOrdinarySumError && error <= kOrdinarySumError + FiveDigitError(count);
      if (was_rounded) {
        largest_rounding_ = std::max(largest_rounding_, error);
        DivideBySum(distribution);
      } else {
        Normalize(distribution);
      }
    });
  }

  double ReadUpToHalf() {
    return Read(1, [](std::vector<double>& one) {
      one[0] = CheckedMu(one[0] > 0.5 && one[0] <= 0.5 + kDust ? 0.5 : one[0]);
    })[0];
  }

  std::vector<Solution::Region> ReadRegions(const Shape& shape) {
    Heartbeat({"reading", static_cast<int64_t>(next_), std::ssize(values_)});
    const bool at_root = shape == kRootShape;
    const std::vector<Shape>& domain = ChildShapes(layout_.level, shape);
    std::vector<Solution::Region> regions(layout_.regions.size());
    std::vector<double> weights;
    if (at_root) weights = ReadDistribution(regions.size());
    for (Solution::Region& region : regions) {
      region.alpha = ReadDistribution(domain.size());
      next_ += domain.size();
    }
    if (!at_root) weights = ReadDistribution(regions.size());
    next_ += regions.size() * (MultiplierCount(domain) + layout_.unused_after_multipliers);
    for (size_t r = 0; r < regions.size(); ++r) {
      regions[r].region = layout_.regions[r];
      regions[r].weight = weights[r] < kStandsForZero ? 0 : weights[r];
      regions[r].children.resize(domain.size());
      for (size_t position = 0; position < domain.size(); ++position) {
        const size_t i = ChildAt(position, domain.size(), at_root);
        regions[r].children[i] = ReadNode(domain[i]);
      }
    }
    return regions;
  }

  int ReadNode(const Shape& shape) {
    Solution::Node node;
    node.shape = shape;
    if (LevelOf(shape) > 2) {
      if (IsPositive(shape)) {
        node.regions = ReadRegions(shape);
      } else if (layout_.betas_are_unscaled) {
        node.beta = Read(BetaLength(shape), DivideBySum);
      } else {
        node.beta = ReadDistribution(BetaLength(shape));
      }
    } else if (HasOneNumber(shape)) {
      const double x = ReadUpToHalf();
      if (IsPositive(shape)) node.mu = x;
      if (!IsPositive(shape)) node.beta = {x, 1 - 2 * x, x};
    } else {
      node.beta.assign(BetaLength(shape), 1 / static_cast<double>(BetaLength(shape)));
    }
    solution_.nodes.push_back(std::move(node));
    return static_cast<int>(solution_.nodes.size()) - 1;
  }

  const std::vector<double>& values_;
  const VectorLayout& layout_;
  double largest_rounding_ = 0;
  size_t next_;
  Solution solution_;
};

// The shortest decimal that gives the stored number is what its author meant.
Rational MeantBy(double k, bool single_precision) {
  if (!std::isfinite(k)) Fail("k: is not a finite number");
  std::array<char, 32> text{};
  char* const first = text.data();
  const char* end = single_precision
                        ? std::to_chars(first, first + text.size(), static_cast<float>(k)).ptr
                        : std::to_chars(first, first + text.size(), k).ptr;
  return ParseRational({first, static_cast<size_t>(end - first)});
}

}  // namespace

StoredPoint ReadTree(const NumberList& list, int64_t q, const Notify& note) {
  const VectorLayout& layout = LayoutOfLength(list.values.size());
  Program program;
  program.q = q;
  program.level = layout.level;
  std::optional<double> omega;
  if (layout.bookkeeping > 0) {
    if (!layout.omega_is_placeholder) omega = list.values[layout.bookkeeping - 2];
    program.k = MeantBy(list.values[layout.bookkeeping - 1], list.single_precision);
  }
  CheckSearchable(program);
  TreeReader reader(list.values, layout, program);
  if (reader.largest_rounding() > 0) {
    note(
        absl::StrFormat("its distributions miss a sum of 1 by up to %.1e, as if saved to few "
                        "digits, and are rescaled; more digits may give a better bound",
                        reader.largest_rounding()));
  }
  return {reader.Take(), omega};
}

}  // namespace omegabound::exchange
// NOLINTEND(misc-no-recursion)
