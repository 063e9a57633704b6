#include "optimizer/objective/assembly.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <random>
#include <tuple>

#include "optimizer/kernels/lanes.h"
#include "solution/json_real.h"

namespace omegabound {
namespace {

// A conjecture's coefficients may have been rounded.
constexpr double kSameCoefficient = 1e-12;
constexpr int kSymmetryTrials = 50;

bool NearlyEqual(const std::vector<double>& a, const std::vector<double>& b) {
  return std::equal(a.begin(), a.end(), b.begin(), b.end(), [](double x, double y) {
    return std::abs(x - y) <= kSameCoefficient * std::max(std::abs(x), std::abs(y));
  });
}

double ConstantOf(const Branch& branch) { return NearestDouble(branch.constant / branch.divisor); }

// With a scale of 1. Of two branches with one form, only the lesser constant can matter.
LinearMinimum WithDistinctBranches(const Layout& layout, const Minimum& minimum,
                                   bool is_matrix_size) {
  LinearMinimum linear = {minimum.name, minimum.region, is_matrix_size, 1, {}, {}, {}, 1};
  for (const Branch& branch : minimum.branches) {
    LinearForm form = FormOf(layout, branch);
    const double offset = ConstantOf(branch) * kernels::kLog2;
    const auto twin =
        std::find_if(linear.branches.begin(), linear.branches.end(),
                     [&](const LinearForm& other) { return NearlyEqual(other, form); });
    const auto index = static_cast<int>(twin - linear.branches.begin());
    linear.written.push_back(index);
    if (twin == linear.branches.end()) {
      linear.branches.push_back(std::move(form));
      linear.offsets.push_back(offset);
    } else {
      linear.offsets[index] = std::min(linear.offsets[index], offset);
    }
  }
  return linear;
}

double LargestCoefficient(const LinearMinimum& minimum) {
  double largest = 0;
  for (const LinearForm& form : minimum.branches) {
    for (const double entry : form) largest = std::max(largest, std::abs(entry));
  }
  return largest;
}

// Moves a factor out of the branches, and into the scale.
void FactorOut(double factor, LinearMinimum& minimum) {
  minimum.scale *= factor;
  for (double& offset : minimum.offsets) offset /= factor;
  for (LinearForm& form : minimum.branches) {
    for (double& entry : form) entry /= factor;
  }
}

bool DifferOnlyInScale(const LinearMinimum& a, const LinearMinimum& b) {
  return NearlyEqual(a.offsets, b.offsets) &&
         std::equal(a.branches.begin(), a.branches.end(), b.branches.begin(), NearlyEqual);
}

std::vector<LinearMinimum> MinimaOfFormula(const Layout& layout, const Formula& formula,
                                           bool is_matrix_size) {
  std::vector<LinearMinimum> minima;
  std::vector<long double> scales;  // Wide, so that the scales of six images add up to 1.
  for (const Minimum& minimum : formula) {
    LinearMinimum next = WithDistinctBranches(layout, minimum, is_matrix_size);
    const double largest = LargestCoefficient(next);
    if (largest == 0 && minimum.region > 0) continue;  // The point has no block in that region.
    if (minimum.factor) {
      next.scale = NearestDouble(*minimum.factor);
    } else if (largest > 0) {
      FactorOut(largest, next);  // The recipes' smoothing is tuned for coefficients of about 1.
    }
    const auto twin = std::find_if(minima.begin(), minima.end(), [&](const LinearMinimum& other) {
      return DifferOnlyInScale(other, next);
    });
    const auto index = static_cast<size_t>(twin - minima.begin());
    if (twin == minima.end()) {
      scales.emplace_back(0);
      minima.push_back(next);
    }
    scales[index] += static_cast<long double>(next.scale);
    minima[index].scale = static_cast<double>(scales[index]);
    if (!minimum.factor) minima[index].written_scale = minima[index].scale;
  }
  return minima;
}

// Where value_of(branch) gives a branch's value, but for its constant.
template <class BranchValue>
double SumOfMinima(const Formula& formula, const BranchValue& value_of) {
  double sum = 0;
  for (const Minimum& minimum : formula) {
    double least = HUGE_VAL;
    for (const Branch& branch : minimum.branches) {
      least = std::min(least, ConstantOf(branch) + value_of(branch));
    }
    sum += NearestDouble(minimum.factor.value_or(1)) * least;
  }
  return sum;
}

// E_total and M_total, where each total has the value of its image. `values` are by name.
std::vector<double> ValueUnder(const Permutation& g, const Assembly& assembly,
                               const std::map<std::string, double>& values) {
  const auto value_of = [&](const Branch& branch) {
    double sum = 0;
    for (const auto& [total, coefficient] : branch.multiples) {
      sum += coefficient.get_d() * values.at(total.Image(g).Name());
    }
    return sum / branch.divisor.get_d();
  };
  return {SumOfMinima(assembly.e_total, value_of), SumOfMinima(assembly.m_total, value_of)};
}

}  // namespace

// The stages of a search mostly have the same tallies, so each thread keeps its last answer.
std::vector<LinearMinimum> MinimaOf(const Layout& layout) {
  using Question = std::tuple<std::shared_ptr<const Assembly>, Axes, std::vector<Tally>>;
  thread_local Question last_question;
  thread_local std::vector<LinearMinimum> last_answer;
  Question question = {layout.assembly, layout.program.axes, layout.tallies};
  if (question == last_question) return last_answer;

  std::vector<LinearMinimum> minima = MinimaOfFormula(layout, layout.assembly->e_total, false);
  for (LinearMinimum& size : MinimaOfFormula(layout, layout.assembly->m_total, true)) {
    minima.push_back(std::move(size));
  }
  last_answer = std::move(minima);
  last_question = std::move(question);
  return last_answer;
}

double ValueOf(const Layout& layout, const Formula& formula, const std::vector<double>& sums) {
  return SumOfMinima(formula,
                     [&](const Branch& branch) { return Dot(FormOf(layout, branch), sums); });
}

// By trial, at random totals. A wrong answer would only narrow the search: Omega is right for a
// point of any symmetry.
Axes SymmetryOf(const Assembly& assembly, int level) {
  std::mt19937_64 random(1);
  std::uniform_real_distribution<double> any_total(1, 4);
  std::map<std::string, double> values;
  for (const TreeTotal& total : AllTotals(level)) values[total.Name()] = 0;
  const auto is_kept_by = [&](const Permutation& g) {
    for (int trial = 0; trial < kSymmetryTrials; ++trial) {
      for (auto& [name, value] : values) value = any_total(random);
      const std::vector<double> unmoved = ValueUnder({kX, kY, kZ}, assembly, values);
      if (!NearlyEqual(ValueUnder(g, assembly, values), unmoved)) return false;
    }
    return true;
  };
  if (!is_kept_by({kY, kX, kZ})) return Axes::kNone;
  return is_kept_by({kX, kZ, kY}) ? Axes::kAll : Axes::kSwap;
}

}  // namespace omegabound
