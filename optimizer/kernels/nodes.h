// The four sweeps over inner nodes, which join blocks to their parents. tables.h has the symbols.
// A node gathers from many places in a fixed order and is the only one to write its results, so no
// two threads ever race. These are scalar, so all that a block can do for itself is left to the
// blocks' kernels.
#pragma once

#include "optimizer/kernels/block.h"

namespace omegabound::kernels {

struct Node {
  OMEGABOUND_KERNEL Node(const Model& of, int index)
      : all_state(of.state),
        entry(of.nodes[index]),
        regions{of.regions + entry.regions.first, entry.regions.count},
        parents{of.parents + entry.parents.first, entry.parents.count},
        state(of.state + entry.state),
        word_count(entry.word_counts[0] + entry.word_counts[1] + entry.word_counts[2]) {}

  OMEGABOUND_KERNEL double OfBlock(const RegionEntry& region, Slot slot) const {
    return all_state[region.state + slot * region.stride];
  }

  // Sums three vectors, one for each axis, over some blocks, each times its `scale`.
  template <class Workers, class Source, class Scale>
  OMEGABOUND_KERNEL void SumVectors(const Workers& gang, Rows<Source> sources, const Scale& scale,
                                    double* sum) const {
    gang.Together([&](int rank) {
      const Share share = {rank, gang.Size()};
      int next = 0;
      for (; next + 6 <= sources.count; next += 6) AddVectors<6>(share, sources, next, scale, sum);
      for (; next + 2 <= sources.count; next += 2) AddVectors<2>(share, sources, next, scale, sum);
      if (next < sources.count) AddVectors<1>(share, sources, next, scale, sum);
    });
  }

  // The entries of a vector that one thread takes: first, first + step, and so on.
  struct Share {
    int first;
    int step;
  };

  // Several at once, since the vectors are too short to repay a loop each.
  template <int kCount, class Source, class Scale>
  OMEGABOUND_KERNEL void AddVectors(Share share, Rows<Source> sources, int first,
                                    const Scale& scale, double* sum) const {
    struct Term {
      double scale;
      ptrdiff_t stride;
      const double* next;
    };
    Term terms[kCount];  // NOLINT(modernize-avoid-c-arrays): nvcc cannot index a std::array.
    const Source* source = sources.first + first;
    for (int n = 0; n < kCount; ++n) {
      terms[n] = {scale(source[n]), ptrdiff_t{source[n].stride} * share.step, nullptr};
    }
    for (int axis = 0; axis < 3; ++axis) {
      for (int n = 0; n < kCount; ++n) {
        terms[n].next = all_state + source[n].vectors[axis] + share.first * source[n].stride;
      }
      const int words = entry.word_counts[axis];
      for (int i = share.first; i < words; i += share.step) {
        double total = first == 0 ? 0 : sum[i];
        for (auto& term : terms) {
          total += term.scale * *term.next;
          term.next += term.stride;
        }
        sum[i] = total;
      }
      sum += words;
    }
  }

  const double* all_state;
  const NodeEntry& entry;
  Rows<RegionEntry> regions;
  Rows<ParentEntry> parents;
  double* state;
  int word_count;
};

// Sweep 1, as the paper defines it just before equation (2). For each axis W,
//
//   beta_{T,W} = sum_r A^(r) beta_W^(r),   where A^(r) = exp(logit_r) / sum_j exp(logit_j).
//
// Keeps the scale that normalizes A, which the blocks apply in sweep 2.
template <class Workers>
OMEGABOUND_KERNEL void MixRegions(const Node& node, const Workers& gang) {
  double sum = 0;
  for (const RegionEntry& region : node.regions) sum += node.OfBlock(region, kRegionWeight);
  // Out here ClampedExp may have changed the point, so the search counts as diverged.
  if (sum < kLeastUnclampedSum || sum > kGreatestUnclampedSum) sum = static_cast<double>(NAN);
  const double scale = 1 / sum;
  gang.Once([&] { node.state[kNodeScale] = scale; });
  const auto weight = [&](const RegionEntry& region) {
    return scale * node.OfBlock(region, kRegionWeight);
  };
  node.SumVectors(gang, node.regions, weight, node.state + kNodeBetas);
}

// Sweep 2: m_T = the sum of m c(u) over the blocks that have T as their child u, or 1 at the root.
// These are the masses that follow equation (1). A node with several parents stands for several
// nodes of the paper's tree, and has the mass of them all.
template <class Workers>
OMEGABOUND_KERNEL void SumMass(const Node& node, const Workers& gang) {
  const auto from_parent = [&](int i) {
    const ParentEntry& parent = node.parents.first[i];
    return node.all_state[parent.mass] * node.all_state[parent.share];
  };
  const double mass = gang.Sum(node.parents.count, from_parent, node.parents.count == 0 ? 1 : 0);
  gang.Once([&] { node.state[kNodeMass] = mass; });
}

// Sweep 3: U_T = sum_r A^(r) U^(r), which is dF/dm_T.
template <class Workers>
OMEGABOUND_KERNEL void SumValue(const Node& node, const Workers& gang) {
  gang.Once([&] {
    double value = 0;
    for (const RegionEntry& region : node.regions) {
      value += node.OfBlock(region, kRegionWeight) * node.OfBlock(region, kUnitValue);
    }
    node.state[kNodeValue] = value;
  });
}

// Sweep 4: dF/dbeta_T is the sum of the parts that its parents have left. From it comes the mean
// that the softmax over the regions needs, so that each block can then finish its own logit:
//
//   sum_r A^(r) dF/dA^(r) = m_T U_T + beta_T . dF/dbeta_T
template <class Workers>
OMEGABOUND_KERNEL void SumAdjoint(const Node& node, const Workers& gang) {
  const double* beta = node.state + kNodeBetas;
  double* adjoint = node.state + kNodeBetas + node.word_count;
  const auto unscaled = [](const ParentEntry& /*parent*/) { return 1.0; };
  node.SumVectors(gang, node.parents, unscaled, adjoint);
  const auto term = [&](int i) { return beta[i] * adjoint[i]; };
  const double mean =
      gang.Sum(node.word_count, term, node.state[kNodeMass] * node.state[kNodeValue]);
  gang.Once([&] { node.state[kNodeMeanDerivative] = mean; });
}

// One of these steps, for the nodes of one level.
struct OverNodes {
  static constexpr bool kLanes = false;
  enum class Step : int { kMix, kMass, kValue, kAdjoint };

  template <class Lane>
  OMEGABOUND_KERNEL void Run(const Task& task) const {
    const Node node(model, first + task.item);
    const ScalarGang<Lane> gang{{task.scratch}};
    if (step == Step::kMix) MixRegions(node, gang);
    if (step == Step::kMass) SumMass(node, gang);
    if (step == Step::kValue) SumValue(node, gang);
    if (step == Step::kAdjoint) SumAdjoint(node, gang);
  }

  Model model;
  Step step;
  int first;
};

}  // namespace omegabound::kernels
