#include "optimizer/objective/evaluator.h"

#include <algorithm>

#include "optimizer/model/counting.h"

namespace omegabound {
namespace {

constexpr int kBatchesPerRun = 8;

}  // namespace

template <class T>
T* Evaluator::CopyToDevice(const std::vector<T>& values) {
  auto array = std::make_shared<DeviceArray<T>>(device_, values);
  tables_.push_back(array);
  return array->data();
}

Evaluator::Evaluator(Device& device, const Solution& solution)
    : device_(device),
      layout_(std::make_shared<Layout>(solution, device.BatchWidths())),
      state_(device, layout_->state_size),
      metric_(device, layout_->logit_count),
      sums_(device, layout_->SumCount() + kernels::kSumsPerPass),
      weights_(device, layout_->SumCount()) {
  const Forms& forms = layout_->forms;
  model_ = {.words = CopyToDevice(forms.words),
            .alpha = CopyToDevice(forms.alpha),
            .marginal_log_sizes = CopyToDevice(forms.marginal_log_sizes),
            .children = CopyToDevice(forms.children),
            .products = CopyToDevice(forms.products),
            .product_groups = CopyToDevice(forms.product_groups),
            .joins = CopyToDevice(forms.joins),
            .pools = CopyToDevice(forms.pools),
            .forms = CopyToDevice(forms.blocks),
            .batches = CopyToDevice(layout_->batches),
            .links = CopyToDevice(layout_->links),
            .nodes = CopyToDevice(layout_->nodes),
            .regions = CopyToDevice(layout_->regions),
            .parents = CopyToDevice(layout_->parents),
            .sums_per_tally = forms.SumsPerTally(),
            .log_q = std::log(static_cast<double>(solution.program.q)),
            .state = state_.data(),
            .logits = nullptr};
  PlanTallies();
}

// Cuts each tally's batches into short runs, each with a row of partial sums. The cuts depend on
// the layout alone, so S is added up in the same order on any number of threads.
void Evaluator::PlanTallies() {
  std::vector<kernels::TallyRun> runs;
  std::vector<kernels::Range> rows_of_tally(layout_->tallies.size());
  const auto tally_of = [&](int batch) { return layout_->batches[batch].tally; };
  for (const Layout::Tier& tier : layout_->tiers) {
    TierRuns& own = tier_runs_.emplace_back(TierRuns{{Size(runs), 0}, {}});
    for (const auto& [batches, shard] : tier.batch_segments) {
      const int first_run = Size(runs);
      const int first = tier.batches.first + batches.first;
      for (int i = first; i < first + batches.count; ++i) {
        if (i == first || tally_of(i) != tally_of(i - 1) ||
            runs.back().batches.count == kBatchesPerRun) {
          runs.push_back({{i, 0}, rows_of_tally[tally_of(i)].count++});
        }
        ++runs.back().batches.count;
      }
      const int count = Size(runs) - first_run;
      own.segments.push_back({{Reserve(own.runs.count, count), count}, shard});
    }
  }
  int row_count = 0;
  for (kernels::Range& rows : rows_of_tally) rows.first = Reserve(row_count, rows.count);
  for (kernels::TallyRun& run : runs) run.row += rows_of_tally[tally_of(run.batches.first)].first;
  runs_ = CopyToDevice(runs);
  sum_gang_ = kernels::SumPartials::GangFor(row_count);
  const int values = layout_->forms.SumsPerTally();
  double* partial = CopyToDevice(std::vector<double>(runs.size() * values * layout_->lanes()));
  sum_ = {partial, CopyToDevice(rows_of_tally), values, layout_->lanes(), sums_.data()};
}

void Evaluator::RunBatches(const kernels::Kernel& kernel, const Layout::Tier& tier) {
  device_.Run(kernel, {tier.batches.count, tier.scratch, layout_->shards, tier.batch_segments,
                       tier.block_gang});
}

// No block waits for another here, so a CPU takes all tiers in one launch. On a GPU, each tier that
// runs in gangs has a launch of its own, and the small blocks below get only their own scratch.
void Evaluator::RunLocal(const kernels::MaxEntropyOptions& options) {
  if (device_.ThreadsPerItem() == 1) {
    return RunBatches(kernels::BlocksLocal{model_, options, 0}, layout_->all_tiers);
  }
  int first = 0;
  auto tier = layout_->tiers.begin();
  for (; tier != layout_->tiers.end() && tier->block_gang > 1; ++tier) {
    RunBatches(kernels::BlocksLocal{model_, options, first}, *tier);
    first += tier->batches.count;
  }
  int scratch = 0;
  for (; tier != layout_->tiers.end(); ++tier) scratch = std::max(scratch, tier->scratch);
  device_.Run(kernels::BlocksLocal{model_, options, first},
              {Size(layout_->batches) - first, scratch});
}

void Evaluator::RunNodes(NodeStep step, const Layout::Tier& tier) {
  device_.Run(kernels::OverNodes{model_, step, tier.nodes.first},
              {tier.nodes.count, 0, layout_->shards, tier.node_segments, tier.node_gang});
}

std::vector<double> Evaluator::Forward(double* logits, const kernels::MaxEntropyOptions& options) {
  model_.logits = logits;
  const std::vector<Layout::Tier>& tiers = layout_->tiers;

  // Sweep 1, up: betas and values. RunLocal finishes the blocks of the lowest tier.
  RunLocal(options);
  for (auto tier = tiers.rbegin(); tier != tiers.rend(); ++tier) {
    if (tier != tiers.rbegin()) RunBatches(kernels::BlocksMix{model_, tier->batches.first}, *tier);
    RunNodes(NodeStep::kMix, *tier);
  }
  // Sweep 2, down: masses and sums.
  for (size_t i = 0; i < tiers.size(); ++i) {
    const auto& [runs, segments] = tier_runs_[i];
    RunNodes(NodeStep::kMass, tiers[i]);
    device_.Run(kernels::TallyBatches{model_, runs_ + runs.first, sum_.partial},
                {runs.count, 0, layout_->shards, segments});
  }
  device_.Run(sum_, {.items = layout_->SumCount(), .gang = sum_gang_});
  std::vector<double> sums = sums_.Download();
  const size_t own = sums.size() - kernels::kSumsPerPass;
  first_extra_sum_ = sums[own];
  sums.resize(own);
  return sums;
}

void Evaluator::Backward(const std::vector<double>& weights, const MetricOptions& options,
                         double* gradient) {
  weights_.Upload(weights);
  const kernels::Adjoint adjoint = {weights_.data(), gradient, metric_.data(),
                                    options.curvature_floor, options.region_curvature};
  const std::vector<Layout::Tier>& tiers = layout_->tiers;
  // Sweep 3, up: unit values.
  for (auto tier = tiers.rbegin(); tier != tiers.rend(); ++tier) {
    RunBatches(kernels::BlocksValue{model_, adjoint, tier->batches.first}, *tier);
    RunNodes(NodeStep::kValue, *tier);
  }
  // Sweep 4, down: adjoints and the gradient.
  for (const Layout::Tier& tier : tiers) {
    RunNodes(NodeStep::kAdjoint, tier);
    RunBatches(kernels::BlocksGradient{model_, adjoint, tier.batches.first}, tier);
  }
}

double Evaluator::RootWeight(int listed) const {
  const int slot =
      layout_->regions[listed].state + kernels::kRegionWeight * layout_->regions[listed].stride;
  double weight = 0;
  device_.Download(&weight, state_.data() + slot, sizeof(weight));
  return weight;
}

}  // namespace omegabound
