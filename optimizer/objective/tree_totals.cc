#include "optimizer/objective/tree_totals.h"

#include <array>
#include <cmath>
#include <memory>
#include <vector>

#include "common/files/conjecture_file.h"
#include "optimizer/devices/cpu_device.h"
#include "optimizer/model/logits.h"
#include "optimizer/objective/evaluate.h"
#include "optimizer/objective/evaluator.h"
#include "optimizer/objective/linear_form.h"
#include "optimizer/points/graph.h"

namespace omegabound {
namespace {

// A positive leaf is a permutation of (1, 1, 2). It retains one bit on each of its two single axes,
// and H(mu, mu, 1 - 2 mu) on its doubled axis. This is how much more than one bit that is.
double ExcessOfDoubledAxis(double mu) {
  double excess = -1;
  for (const double p : {mu, mu, 1 - 2 * mu}) excess -= p > 0 ? p * std::log2(p) : 0;
  return excess;
}

struct LeafTotals {
  std::array<double, 3> by_axis{};
  std::array<double, 3> by_role{};
};

// By axis, a leaf's excess goes to its doubled axis, in equal parts for its images under the
// point's symmetry. By role, it is divided as the leaf's `roles` say.
LeafTotals SumOverLeaves(const Solution& point) {
  const std::vector<double> masses = Masses(point);
  const std::vector<Permutation> group = Group(point.program.axes);
  LeafTotals totals;
  for (size_t i = 0; i < masses.size(); ++i) {
    const Solution::Node& node = point.nodes[i];
    if (!IsPositive(node.shape) || LevelOf(node.shape) != 2) continue;
    const double excess = ExcessOfDoubledAxis(node.mu);
    for (int index = 0; index < 3; ++index) {
      totals.by_axis[index] += masses[i];
      totals.by_role[index] += masses[i] * (1 + excess * node.roles[index]);
    }
    for (const Permutation& g : group) {
      totals.by_axis[g[DoubledAxis(node.shape)]] +=
          masses[i] * excess / static_cast<double>(group.size());
    }
  }
  return totals;
}

}  // namespace

std::map<std::string, double> EvaluateTreeTotals(const Solution& point) {
  const std::unique_ptr<Device> device = MakeCpuDevice(BestKernels(), 0);
  // The evaluator sums marginals only for an assembly that has one.
  Solution asking = point;
  asking.program.conjecture = ReadConjecture(
      R"({"E_total": [[{"marginal[root][1][0]": 1}]], "M_total": []})", point.program.level);
  Evaluator evaluator(*device, asking);
  const DeviceArray<double> logits(*device, ToLogits(*evaluator.layout(), asking));
  const std::vector<double> sums = evaluator.Forward(logits.data(), kPreciseMaxEntropy);
  std::map<std::string, double> totals;
  for (const TreeTotal& total : AllTotals(point.program.level)) {
    totals[total.Name()] = Dot(FormOf(*evaluator.layout(), total), sums) / kernels::kLog2;
  }
  // The evaluator sums the leaves either by axis or by role, and never both.
  const LeafTotals leaves = SumOverLeaves(point);
  for (int index = 0; index < 3; ++index) {
    totals[TreeTotal::LeavesByAxis(index).Name()] = leaves.by_axis[index];
    totals[TreeTotal::LeavesByRole(index).Name()] = leaves.by_role[index];
  }
  return totals;
}

}  // namespace omegabound
