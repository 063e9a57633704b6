#include "library/inspection.h"

#include "optimizer/objective/diagnosis.h"
#include "optimizer/objective/tree_totals.h"
#include "optimizer/points/graph.h"
#include "optimizer/search/record.h"

namespace omegabound::library {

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

std::map<std::string, double> TotalsOf(const Solution& point) { return EvaluateTreeTotals(point); }

std::optional<SearchHistory> HistoryOf(const Solution& point) {
  const std::optional<SearchRecord> record = ReadRecord(point);
  if (!record) return std::nullopt;
  return SearchHistory{record->recipe.name, record->seed, record->curve};
}

}  // namespace omegabound::library
