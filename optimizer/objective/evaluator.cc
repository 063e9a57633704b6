#include "optimizer/objective/evaluator.h"

#include <algorithm>

#include "optimizer/model/counting.h"

namespace omegabound {
namespace {

using kernels::kValueCount;

constexpr int kBatchesPerRun = 16;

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
  std::vector<kernels::TallyRun> runs;
  std::vector<kernels::Range> rows_of_tally(layout_->tallies.size());
  const auto tally_of = [&](int batch) { return layout_->batches[batch].tally; };
  for (const auto& [batches, shard] : layout_->all_tiers.batch_segments) {
    const int first_run = Size(runs);
    for (int i = batches.first; i < batches.first + batches.count; ++i) {
      if (i == batches.first || tally_of(i) != tally_of(i - 1) ||
          runs.back().batches.count == kBatchesPerRun) {
        runs.push_back({{i, 0}, rows_of_tally[tally_of(i)].count++});
      }
      ++runs.back().batches.count;
    }
    run_segments_.push_back({{first_run, Size(runs) - first_run}, shard});
  }
  for (kernels::Range& rows : rows_of_tally) rows.first = Take(run_count_, rows.count);
  for (kernels::TallyRun& run : runs) run.row += rows_of_tally[tally_of(run.batches.first)].first;
  double* partial = Keep(std::vector<double>(runs.size() * kValueCount * layout_->lanes));
  tally_ = {model_, Keep(runs), partial};
  sum_ = {partial, Keep(rows_of_tally), kValueCount, layout_->lanes, sums_.data()};
}

Launch Evaluator::OverBatches(const Layout::Tier& tier) const {
  return {tier.batches.count, tier.scratch, layout_->shards, tier.batch_segments};
}

Launch Evaluator::OverNodes(const Layout::Tier& tier) const {
  return {tier.nodes.count, kernels::kNodeScratch, layout_->shards, tier.node_segments};
}

std::vector<double> Evaluator::Forward(double* logits, const kernels::MaxEntropyOptions& options) {
  model_.logits = tally_.model.logits = logits;
  const std::vector<Layout::Tier>& tiers = layout_->tiers;

  device_.Run(kernels::BlocksLocal{model_, options}, OverBatches(layout_->all_tiers));
  for (auto tier = tiers.rbegin(); tier != tiers.rend(); ++tier) {
    if (tier != tiers.rbegin()) {
      device_.Run(kernels::BlocksMix{model_, tier->batches.first}, OverBatches(*tier));
    }
    device_.Run(kernels::NodesMix{model_, tier->nodes.first}, OverNodes(*tier));
  }
  for (const Layout::Tier& tier : tiers) {
    device_.Run(kernels::NodesMass{model_, tier.nodes.first}, OverNodes(tier));
  }
  device_.Run(tally_, {run_count_, 0, layout_->shards, run_segments_});
  device_.Run(sum_, {Size(layout_->tallies) * kValueCount});
  return sums_.Download();
}

void Evaluator::Backward(const std::vector<double>& weights, const MetricOptions& options,
                         double* gradient) {
  weights_.Upload(weights);
  const kernels::Adjoint adjoint = {weights_.data(), gradient, metric_.data(),
                                    options.curvature_floor, options.region_curvature};
  const std::vector<Layout::Tier>& tiers = layout_->tiers;
  for (auto tier = tiers.rbegin(); tier != tiers.rend(); ++tier) {
    device_.Run(kernels::BlocksValue{model_, adjoint, tier->batches.first}, OverBatches(*tier));
    device_.Run(kernels::NodesValue{model_, tier->nodes.first}, OverNodes(*tier));
  }
  for (const Layout::Tier& tier : tiers) {
    device_.Run(kernels::NodesAdjoint{model_, tier.nodes.first}, OverNodes(tier));
    device_.Run(kernels::BlocksGradient{model_, adjoint, tier.batches.first}, OverBatches(tier));
  }
  device_.Run(kernels::NodesGradient{model_, adjoint}, OverNodes(layout_->all_tiers));
}

double Evaluator::RootWeight(int listed) const {
  const int slot =
      layout_->regions[listed].state + kernels::kRegionWeight * layout_->regions[listed].stride;
  double weight = 0;
  device_.Download(&weight, state_.data() + slot, sizeof(weight));
  return weight;
}

}  // namespace omegabound
