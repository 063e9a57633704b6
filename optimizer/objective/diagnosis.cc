#include "optimizer/objective/diagnosis.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "common/work/threads.h"
#include "common/work/watch.h"
#include "optimizer/devices/cpu_device.h"
#include "optimizer/model/counting.h"
#include "optimizer/model/logits.h"
#include "optimizer/objective/evaluate.h"
#include "optimizer/objective/objective.h"
#include "optimizer/objective/tree_totals.h"

namespace omegabound {
namespace {

constexpr int kWeightSweeps = 20'000;
constexpr double kSettledWeight = 1e-13;

// The branches of all minima in a row, each in units of Omega.
struct BranchSystem {
  std::vector<kernels::Range> minima;
  std::vector<double> gaps;               // Above the least of its minimum.
  std::vector<std::vector<double>> gram;  // Of the gradients, in the search's metric.
};

BranchSystem SystemAt(Device& device, SmoothedObjective& objective) {
  BranchSystem system;
  std::vector<std::vector<float>> directions;
  const DeviceArray<double> gradient(device, objective.layout().logit_count);
  for (size_t m = 0; m < objective.minima().size(); ++m) {
    const std::vector<double> values = objective.Branches(m);
    const double scale = -objective.Sensitivity(m);
    system.minima.push_back({Size(system.gaps), Size(values)});
    for (size_t b = 0; b < values.size(); ++b) {
      Heartbeat({"explaining"});
      system.gaps.push_back(scale * (values[b] - *std::min_element(values.begin(), values.end())));
      objective.GradientOf(objective.minima()[m].branches[b], gradient.data());
      std::vector<float>& direction = directions.emplace_back(objective.layout().logit_count);
      for (size_t i = 0; i < direction.size(); ++i) {
        direction[i] = static_cast<float>(scale * gradient.data()[i]) *
                       std::sqrt(objective.evaluator().metric()[i]);
      }
    }
  }
  system.gram.assign(directions.size(), std::vector<double>(directions.size()));
  ParallelFor("explaining", directions.size(), [&](size_t a) {
    for (size_t b = 0; b <= a; ++b) {
      system.gram[a][b] = system.gram[b][a] =
          std::inner_product(directions[a].begin(), directions[a].end(), directions[b].begin(), 0.0,
                             std::plus<>(), [](double x, double y) { return x * y; });
    }
  });
  return system;
}

// At an optimum, some distribution over each minimum's least branches makes their gradients cancel.
// This finds the weights that come nearest, by moving weight between two branches at a time. What
// is left, |gradient|^2 / 2 + weights . gaps, is the gain of the best step in a model with that
// metric.
std::pair<std::vector<double>, double> SettledWeights(const BranchSystem& system) {
  std::vector<double> weights;
  for (const auto [first, count] : system.minima) weights.insert(weights.end(), count, 1.0 / count);
  std::vector<double> slopes = system.gaps;
  for (size_t a = 0; a < weights.size(); ++a) slopes[a] += Dot(system.gram[a], weights);
  double largest_move = 1;
  for (int sweep = 0; sweep < kWeightSweeps && largest_move > kSettledWeight; ++sweep) {
    Heartbeat({"explaining"});
    largest_move = 0;
    for (const auto [first, count] : system.minima) {
      for (int a = first; a < first + count; ++a) {
        for (int b = first; b < a; ++b) {
          const double curvature = system.gram[a][a] + system.gram[b][b] - 2 * system.gram[a][b];
          const double move =
              std::clamp((slopes[b] - slopes[a]) / std::max(curvature, kernels::kTiny), -weights[a],
                         weights[b]);
          weights[a] += move;
          weights[b] -= move;
          AddScaled(slopes, move, system.gram[a]);
          AddScaled(slopes, -move, system.gram[b]);
          largest_move = std::max(largest_move, std::abs(move));
        }
      }
    }
  }
  const double gain = (Dot(slopes, weights) + Dot(system.gaps, weights)) / 2;
  // With an extreme k the gradients overflow, and the weights mean nothing.
  return {weights, std::isfinite(gain) ? std::max(0.0, gain) : HUGE_VAL};
}

// By role, for a unit of mass: H of alpha's first marginal, and H of the block's two later betas.
std::array<double, 3> EntropiesBeforeLosses(const Layout& layout, const Shape& shape,
                                            const Layout::BlockSource& block, const double* state) {
  const kernels::Batch& batch = layout.batches[block.batch];
  const kernels::BlockForm& form = layout.forms.blocks[batch.form];
  const auto slot = [&](int index) {
    return state[batch.state + index * batch.lanes + block.lane];
  };
  std::array<double, 3> entropies{};
  std::vector<double> marginal(form.first_marginal[1]);
  for (int k = 0; k < form.alpha.count; ++k) {
    marginal[layout.forms.alpha[form.alpha.first + k].marginal[0]] += slot(form.p + k);
  }
  for (int f = 0; f < Size(marginal); ++f) {
    entropies[0] += marginal[f] * (layout.forms.marginal_log_sizes[form.marginal_log_sizes + f] -
                                   std::log(marginal[f]));
  }
  for (const int role : {kSecondRole, kThirdRole}) {
    const kernels::RoleForm& of_role = form.roles[role];
    for (int i = 0; i < of_role.words.count; ++i) {
      entropies[role] -= slot(of_role.beta + i) * slot(of_role.log_beta + i);
    }
    if (of_role.words.count > 0) continue;
    const WordSpace& words = WordSpace::Of(layout.program.words, LevelOf(shape));
    entropies[role] =
        words.WithSum(InRoleOrder(shape, block.region)[role]).front().log2_size * kernels::kLog2;
  }
  for (double& entropy : entropies) entropy *= slot(kernels::kMass);
  return entropies;
}

// `omega_per_nat` is how far Omega falls for a nat gained in each of the evaluator's sums.
std::map<int, Explanation::Losses> LossesAt(SmoothedObjective& objective,
                                            const LinearForm& omega_per_nat) {
  const Layout& layout = objective.layout();
  std::vector<std::array<double, 3>> before(layout.tallies.size());
  for (size_t i = 0; i < layout.nodes.size(); ++i) {
    for (int r = 0; r < layout.nodes[i].regions.count; ++r) {
      const Layout::BlockSource& block = layout.block_sources[layout.nodes[i].regions.first + r];
      const auto entropies = EntropiesBeforeLosses(layout, layout.node_sources[i].shape, block,
                                                   objective.evaluator().state());
      for (int role = 0; role < 3; ++role)
        before[layout.batches[block.batch].tally][role] += entropies[role];
    }
  }
  std::map<int, Explanation::Losses> losses;
  for (int tally = 0; tally < Size(before); ++tally) {
    for (int role = 0; role < 3; ++role) {
      const int sum = layout.SumIndex(tally, kernels::kRetained + role);
      const double lost = std::max(0.0, before[tally][role] - objective.sums()[sum]);
      losses[layout.tallies[tally].level].bits[role] += lost / kernels::kLog2;
      losses[layout.tallies[tally].level].omega[role] += lost * omega_per_nat[sum];
    }
  }
  return losses;
}

// How far Omega falls for a bit gained in a total: the mean over the sums that it has a share of.
double OmegaPerBit(const Layout& layout, const TreeTotal& total, const LinearForm& omega_per_nat) {
  const LinearForm shares = FormOf(layout, total);
  const double all_shares = std::accumulate(shares.begin(), shares.end(), 0.0);
  return all_shares > 0 ? Dot(shares, omega_per_nat) / all_shares * kernels::kLog2 : 0;
}

std::map<int, Explanation::Gains> GainsAt(const Solution& point, const Layout& layout,
                                          const LinearForm& omega_per_nat) {
  const std::map<std::string, double> bits = EvaluateTreeTotals(point);
  std::map<int, Explanation::Gains> gains;
  for (const TreeTotal& retained : AllTotals(point.program.level)) {
    const bool is_root = retained.kind == TreeTotal::Kind::kRoot;
    if (!is_root && retained.kind != TreeTotal::Kind::kLevel) continue;
    const int role = retained.index;
    const TreeTotal marginal = TreeTotal::Marginal(retained.level, retained.region, role);
    const double gain = bits.at(retained.Name()) - bits.at(marginal.Name());
    Explanation::Gains& of_level = gains[is_root ? point.program.level + 1 : retained.level];
    of_level.bits[role] += gain;
    of_level.omega[role] += gain * OmegaPerBit(layout, retained, omega_per_nat);
  }
  return gains;
}

}  // namespace

Explanation Diagnose(const Solution& point) {
  // A CPU, whose memory this file may read.
  const std::unique_ptr<Device> device = MakeCpuDevice(BestKernels(), 0);
  SmoothedObjective objective(*device, point);
  objective.SetSmoothing({.max_entropy = kPreciseMaxEntropy});
  const DeviceArray<double> logits(*device, ToLogits(objective.layout(), point));
  Explanation explanation;
  explanation.omega = objective.Evaluate(logits.data()).omega;
  if (!std::isfinite(explanation.omega)) Fail(kNoMatrixSize);
  const BranchSystem system = SystemAt(*device, objective);
  const auto [weights, unsettled] = SettledWeights(system);
  explanation.unsettled = unsettled;

  LinearForm omega_per_nat(objective.sums().size());
  for (size_t m = 0; m < objective.minima().size(); ++m) {
    const LinearMinimum& minimum = objective.minima()[m];
    const double* own = &weights[system.minima[m].first];
    for (size_t b = 0; b < minimum.branches.size(); ++b) {
      AddScaled(omega_per_nat, -objective.Sensitivity(m) * own[b], minimum.branches[b]);
    }
    const double per_bit = minimum.written_scale / kernels::kLog2;
    const std::vector<double> values = objective.Branches(m);
    const std::vector<int>& written = minimum.written;
    Explanation::Minimum& shown =
        explanation.minima.emplace_back(Explanation::Minimum{minimum.name, minimum.region, {}, {}});
    for (const int b : written) {
      const auto twins = static_cast<double>(std::count(written.begin(), written.end(), b));
      shown.branches.push_back(values[b] * per_bit);
      shown.multipliers.push_back(-objective.Sensitivity(m) * own[b] / (twins * per_bit));
    }
  }
  explanation.losses = LossesAt(objective, omega_per_nat);
  explanation.gains = GainsAt(point, objective.layout(), omega_per_nat);
  return explanation;
}

}  // namespace omegabound
