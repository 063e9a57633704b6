#include "optimizer/objective/evaluator.h"

#include <algorithm>

#include "optimizer/model/counting.h"

namespace omegabound {
namespace {

using kernels::kValueCount;

constexpr int kBatchesPerRun = 16;
// Rough nanoseconds, for Launch::cost.
constexpr int kCostPerStateSlot = 4;
constexpr int kCostPerNode = 40;
constexpr int kCostPerRun = 150;
// The sweep for values touches about this fraction of a block's state.
constexpr int kValueSweepDivisor = 20;

}  // namespace

template <class T>
T* Evaluator::Keep(const std::vector<T>& values) {
  auto array = std::make_shared<DeviceArray<T>>(device_, values);
  tables_.push_back(array);
  return array->data();
}

Evaluator::Evaluator(Device& device, const Solution& solution)
    : device_(device),
      layout_(std::make_shared<Layout>(solution, device.Lanes())),
      state_(device, layout_->state_size),
      metric_(device, layout_->logit_count),
      sums_(device, layout_->tallies.size() * kValueCount),
      weights_(device, layout_->tallies.size() * kValueCount) {
  const Forms& forms = layout_->forms;
  model_ = {.words = Keep(forms.words),
            .alpha = Keep(forms.alpha),
            .marginal_log_sizes = Keep(forms.marginal_log_sizes),
            .children = Keep(forms.children),
            .products = Keep(forms.products),
            .joins = Keep(forms.joins),
            .pools = Keep(forms.pools),
            .forms = Keep(forms.blocks),
            .batches = Keep(layout_->batches),
            .links = Keep(layout_->links),
            .nodes = Keep(layout_->nodes),
            .regions = Keep(layout_->regions),
            .parents = Keep(layout_->parents),
            .log_q = std::log(static_cast<double>(solution.program.q)),
            .state = state_.data(),
            .logits = nullptr};
  PlanTallies();
}

void Evaluator::PlanTallies() {
  std::vector<kernels::Range> runs;
  std::vector<kernels::Range> runs_of_tally(layout_->tallies.size());
  for (int i = 0; i < Size(layout_->batches); ++i) {
    kernels::Range& group = runs_of_tally[layout_->batches[i].tally];
    if (group.count == 0) group.first = Size(runs);
    if (group.count == 0 || runs.back().count == kBatchesPerRun) {
      runs.push_back({i, 0});
      ++group.count;
    }
    ++runs.back().count;
  }
  run_count_ = Size(runs);
  double* partial = Keep(std::vector<double>(runs.size() * kValueCount * layout_->lanes));
  tally_ = {model_, Keep(runs), partial};
  sum_ = {partial, Keep(runs_of_tally), kValueCount, layout_->lanes, sums_.data()};
}

Launch Evaluator::OverBatches(const Layout::Tier& tier, int divisor) const {
  const int middle = tier.batches.first + tier.batches.count / 2;
  const int slots = layout_->forms.blocks[layout_->batches[middle].form].state_count;
  return {tier.batches.count, tier.scratch, slots * kCostPerStateSlot / divisor};
}

Launch Evaluator::OverNodes(const Layout::Tier& tier) const {
  const int* words = layout_->nodes[tier.nodes.first + tier.nodes.count / 2].words;
  return {tier.nodes.count, kernels::kNodeScratch,
          kCostPerNode + kCostPerStateSlot * (words[kX] + words[kY] + words[kZ])};
}

std::vector<double> Evaluator::Forward(double* logits, const kernels::MaxEntropyOptions& options) {
  model_.logits = tally_.model.logits = logits;
  const std::vector<Layout::Tier>& tiers = layout_->tiers;
  Layout::Tier all = {{0, Size(layout_->batches)}, {0, Size(layout_->nodes)}, 0};
  for (const Layout::Tier& tier : tiers) all.scratch = std::max(all.scratch, tier.scratch);

  device_.Run(kernels::BlocksLocal{model_, options}, OverBatches(all, 1));
  for (auto tier = tiers.rbegin(); tier != tiers.rend(); ++tier) {
    if (tier != tiers.rbegin()) {
      device_.Run(kernels::BlocksMix{model_, tier->batches.first}, OverBatches(*tier, 1));
    }
    device_.Run(kernels::NodesMix{model_, tier->nodes.first}, OverNodes(*tier));
  }
  for (const Layout::Tier& tier : tiers) {
    device_.Run(kernels::NodesMass{model_, tier.nodes.first}, OverNodes(tier));
  }
  device_.Run(tally_, {run_count_, 0, kCostPerRun});
  device_.Run(sum_, {Size(layout_->tallies) * kValueCount, 0, run_count_});
  return sums_.Download();
}

void Evaluator::Backward(const std::vector<double>& weights, const MetricOptions& options,
                         double* gradient) {
  weights_.Upload(weights);
  const kernels::Adjoint adjoint = {weights_.data(), gradient, metric_.data(),
                                    options.curvature_floor, options.region_curvature};
  const std::vector<Layout::Tier>& tiers = layout_->tiers;
  for (auto tier = tiers.rbegin(); tier != tiers.rend(); ++tier) {
    device_.Run(kernels::BlocksValue{model_, adjoint, tier->batches.first},
                OverBatches(*tier, kValueSweepDivisor));
    device_.Run(kernels::NodesValue{model_, tier->nodes.first}, OverNodes(*tier));
  }
  for (const Layout::Tier& tier : tiers) {
    device_.Run(kernels::NodesAdjoint{model_, tier.nodes.first}, OverNodes(tier));
    device_.Run(kernels::BlocksGradient{model_, adjoint, tier.batches.first}, OverBatches(tier, 1));
  }
  device_.Run(kernels::NodesGradient{model_, adjoint},
              {Size(layout_->nodes), kernels::kNodeScratch, kCostPerNode});
}

double Evaluator::RootWeight(int listed) const {
  const int slot = layout_->regions[listed].state + kernels::kRegionWeight * layout_->lanes;
  double weight = 0;
  device_.Download(&weight, state_.data() + slot, sizeof(weight));
  return weight;
}

}  // namespace omegabound
