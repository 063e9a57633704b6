#include "optimizer/rounding/round.h"

#include <algorithm>
#include <cfloat>
#include <cmath>
#include <numeric>
#include <span>

#include "common/work/threads.h"
#include "optimizer/points/graph.h"
#include "optimizer/rounding/witness.h"
#include "solution/solution_file.h"

namespace omegabound {
namespace {

// Numerators read as decimals, and stay below 2^53, where every JSON tool keeps them whole.
constexpr int64_t kDenominator = 1'000'000'000'000'000;

int64_t Units(double p) { return std::llround(p * static_cast<double>(kDenominator)); }

// No entry is below `least`, and the largest takes up the difference. A palindrome stays one.
std::vector<Integer> RoundDistribution(std::span<const double> p, int64_t least = 0) {
  std::vector<int64_t> units;
  for (const double entry : p) units.push_back(std::max(Units(entry), least));
  int64_t missing = kDenominator - std::accumulate(units.begin(), units.end(), int64_t{0});
  const size_t largest = std::max_element(units.begin(), units.end()) - units.begin();
  if (!std::equal(units.begin(), units.end(), units.rbegin())) {
    units[largest] += missing;
  } else {
    if (missing % 2 != 0) {  // Then the length is odd, and the odd unit can only go in the middle.
      ++units[units.size() / 2];
      --missing;
    }
    units[largest] += missing / 2;
    units[units.size() - 1 - largest] += missing / 2;
  }
  return {units.begin(), units.end()};
}

// Lemma 1 needs a positive y, and a positive alpha makes sure that there is one.
std::vector<Integer> RoundAlpha(const std::vector<double>& alpha) {
  return RoundDistribution(alpha, 1);
}

std::vector<Certificate::Region> RoundRegions(const Regions& regions,
                                              const std::vector<Shape>& domain) {
  std::vector<double> weights;
  for (const Solution::Region& region : regions) weights.push_back(region.weight);
  const std::vector<Integer> rounded_weights = RoundDistribution(weights);
  std::vector<Certificate::Region> rounded;
  for (const Solution::Region& region : regions) {
    const std::vector<Integer> alpha = RoundAlpha(region.alpha);
    rounded.push_back({region.region, rounded_weights[rounded.size()], alpha, region.children,
                       MakeWitness(domain, alpha, kDenominator)});
  }
  return rounded;
}

Certificate::Node RoundNode(const Solution::Node& node, const Program& program) {
  Certificate::Node rounded;
  rounded.shape = node.shape;
  if (!node.regions.empty()) {
    rounded.regions = RoundRegions(node.regions, Splits(node.shape));
  } else if (!node.beta.empty()) {
    rounded.beta = RoundDistribution(node.beta);
  } else {
    rounded.mu = Units(node.mu);
    if (program.LeavesChooseRoles()) rounded.roles = RoundDistribution(node.roles);
  }
  return rounded;
}

double Quotient(const Integer& numerator, const Integer& denominator) {
  // The denominator is within the limit on its digits, and so within a double's range.
  const bool in_range = mpz_sizeinbase(numerator.get_mpz_t(), 2) < DBL_MAX_EXP;
  return in_range ? numerator.get_d() / denominator.get_d() : HUGE_VAL;
}

std::vector<double> Quotients(const std::vector<Integer>& numerators, const Integer& denominator) {
  std::vector<double> quotients;
  quotients.reserve(numerators.size());
  for (const Integer& numerator : numerators) quotients.push_back(Quotient(numerator, denominator));
  return quotients;
}

}  // namespace

Certificate Round(Solution solution) {
  for (Solution::Node& node : solution.nodes) {
    std::erase_if(node.regions, [](const auto& region) { return Units(region.weight) == 0; });
  }
  DropUnreachableNodes(solution);
  Certificate certificate = {solution.program, 0, kDenominator, {}, {}};
  certificate.root = RoundRegions(solution.root, ShapesOfLevel(solution.program.level));
  certificate.nodes.resize(solution.nodes.size());
  ParallelFor("rounding", solution.nodes.size(), [&](size_t i) {
    certificate.nodes[i] = RoundNode(solution.nodes[i], solution.program);
  });
  return certificate;
}

Solution ToSolution(const Certificate& certificate) {
  const Integer& denominator = certificate.denominator;
  if (denominator <= 0) Fail("denominator: is not positive");
  const auto convert = [&](const std::vector<Certificate::Region>& exact) {
    Regions regions;
    for (const Certificate::Region& region : exact) {
      regions.push_back({region.region, Quotient(region.weight, denominator),
                         Quotients(region.alpha, denominator), region.children});
    }
    return regions;
  };
  Solution unchecked = {certificate.program, convert(certificate.root), {}, {}};
  for (const Certificate::Node& node : certificate.nodes) {
    unchecked.nodes.push_back({node.shape, convert(node.regions), Quotients(node.beta, denominator),
                               Quotient(node.mu, denominator)});
    for (size_t role = 0; role < 3 && role < node.roles.size(); ++role) {
      unchecked.nodes.back().roles[role] = Quotient(node.roles[role], denominator);
    }
  }
  // The reader is the one place that knows what a valid solution is.
  return ReadSolution(JsonDocument::Parse(SolutionText(unchecked)));
}

}  // namespace omegabound
