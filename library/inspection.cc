#include "library/inspection.h"

#include <cmath>

#include "optimizer/devices/cpu_device.h"
#include "optimizer/model/logits.h"
#include "optimizer/objective/diagnosis.h"
#include "optimizer/objective/evaluate.h"
#include "optimizer/objective/objective.h"
#include "optimizer/points/graph.h"
#include "optimizer/search/record.h"

namespace omegabound::library {
namespace {

// The evaluator gives level 2 either by axis or by role, so both are summed here.
void SetLeafTotals(const Solution& point, std::map<std::string, double>& totals) {
  const std::vector<double> masses = Masses(point);
  const std::vector<Permutation> group = Group(point.program.axes);
  std::array<double, 3> by_axis{};
  std::array<double, 3> by_role{};
  for (size_t i = 0; i < masses.size(); ++i) {
    const Solution::Node& node = point.nodes[i];
    if (!IsPositive(node.shape) || LevelOf(node.shape) != 2) continue;
    double excess = -1;
    for (const double p : {node.mu, node.mu, 1 - 2 * node.mu})
      excess -= p > 0 ? p * std::log2(p) : 0;
    for (int index = 0; index < 3; ++index) {
      by_axis[index] += masses[i];
      by_role[index] += masses[i] * (1 + excess * node.roles[index]);
    }
    for (const Permutation& g : group) {
      by_axis[g[DoubledAxis(node.shape)]] += masses[i] * excess / static_cast<double>(group.size());
    }
  }
  for (int index = 0; index < 3; ++index) {
    totals[absl::StrCat("leaves_axis[", index, "]")] = by_axis[index];
    totals[absl::StrCat("leaves_role[", index, "]")] = by_role[index];
  }
}

}  // namespace

Explanation Explain(const Solution& point) { return Diagnose(point); }

std::vector<double> NodeMasses(const Solution& point) { return Masses(point); }

std::map<Shape, double> MassByShape(const Solution& point) {
  const std::vector<double> masses = Masses(point);
  const std::vector<Permutation> group = Group(point.program.axes);
  std::map<Shape, double> by_shape;
  for (size_t i = 0; i < masses.size(); ++i) {
    for (const Permutation& g : group) {
      by_shape[ImageOfShape(g, point.nodes[i].shape)] +=
          masses[i] / static_cast<double>(group.size());
    }
  }
  return by_shape;
}

std::map<std::string, double> TotalsOf(const Solution& point) {
  const std::unique_ptr<Device> device = MakeCpuDevice(BestKernels(), 0);
  Evaluator evaluator(*device, point);
  const DeviceArray<double> logits(*device, ToLogits(*evaluator.layout(), point));
  const std::vector<double> sums = evaluator.Forward(logits.data(), kPreciseMaxEntropy);
  std::map<std::string, double> totals;
  for (const TreeTotal& total : AllTotals(point.program.level)) {
    totals[total.Name()] = Dot(FormOf(*evaluator.layout(), total), sums) / kernels::kLog2;
  }
  SetLeafTotals(point, totals);
  return totals;
}

std::optional<SearchHistory> HistoryOf(const Solution& point) {
  const std::optional<SearchRecord> record = ReadRecord(point);
  if (!record) return std::nullopt;
  return SearchHistory{record->recipe.name, record->seed, record->curve};
}

}  // namespace omegabound::library
