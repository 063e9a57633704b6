// The sweeps over inner nodes, which join blocks to their parents. A node gathers from many places
// in a fixed order and is the only one to write its results, so no two threads ever race.
#pragma once

#include "optimizer/kernels/block.h"

namespace omegabound::kernels {

struct Node {
  OMEGABOUND_KERNEL Node(const Model& of, int index)
      : model(of),
        entry(of.nodes[index]),
        regions(of.regions + entry.regions.first),
        parents(of.parents + entry.parents.first),
        state(of.state + entry.state),
        word_count(entry.words[0] + entry.words[1] + entry.words[2]) {}

  OMEGABOUND_KERNEL double& OfBlock(int region, Slot slot) const {
    return model.state[regions[region].state + slot * regions[region].stride];
  }

  // Adds `scale` times three vectors of a block, one for each axis, to those at `sum`.
  OMEGABOUND_KERNEL void Accumulate(const int* offsets, int stride, double scale,
                                    double* sum) const {
    for (int axis = 0; axis < 3; ++axis) {
      const double* source = model.state + offsets[axis];
      const int count = entry.words[axis];
      for (ptrdiff_t i = 0; i < count; ++i) sum[i] += scale * source[i * stride];
      sum += count;
    }
  }

  const Model& model;
  const NodeEntry& entry;
  const RegionEntry* regions;
  const ParentEntry* parents;
  double* state;
  int word_count;
};

// The region weights, and beta as the mean of the blocks'.
struct NodesMix {
  static constexpr bool kLanes = false;

  template <class Lane>
  OMEGABOUND_KERNEL void Run(const Task& task) const {
    const Node node(model, first + task.item);
    const Column<OneLane<1>> logits{model.logits + node.entry.logits};
    const Column<OneLane<1>> weights{task.scratch};
    const double normalizer = Softmax(logits, node.entry.regions.count, weights);
    double* beta = node.state + kNodeBetas;
    for (int i = 0; i < node.word_count; ++i) beta[i] = 0;
    for (int r = 0; r < node.entry.regions.count; ++r) {
      node.OfBlock(r, kRegionWeight) = weights[r];
      node.OfBlock(r, kRegionEntropy) = normalizer - logits[r];
      node.Accumulate(node.regions[r].beta, node.regions[r].stride, weights[r], beta);
    }
  }

  Model model;
  int first;
};

struct NodesMass {
  static constexpr bool kLanes = false;

  template <class Lane>
  OMEGABOUND_KERNEL void Run(const Task& task) const {
    const Node node(model, first + task.item);
    double mass = node.entry.parents.count == 0 ? 1 : 0;
    for (int i = 0; i < node.entry.parents.count; ++i) {
      mass += model.state[node.parents[i].mass] * model.state[node.parents[i].weight];
    }
    node.state[kNodeMass] = mass;
    for (int r = 0; r < node.entry.regions.count; ++r) {
      node.OfBlock(r, kMass) = mass * node.OfBlock(r, kRegionWeight);
    }
  }

  Model model;
  int first;
};

struct NodesValue {
  static constexpr bool kLanes = false;

  template <class Lane>
  OMEGABOUND_KERNEL void Run(const Task& task) const {
    const Node node(model, first + task.item);
    double value = 0;
    for (int r = 0; r < node.entry.regions.count; ++r) {
      value += node.OfBlock(r, kRegionWeight) * node.OfBlock(r, kUnitValue);
    }
    node.state[kNodeValue] = value;
  }

  Model model;
  int first;
};

struct NodesAdjoint {
  static constexpr bool kLanes = false;

  template <class Lane>
  OMEGABOUND_KERNEL void Run(const Task& task) const {
    const Node node(model, first + task.item);
    double* adjoint = node.state + kNodeBetas + node.word_count;
    for (int i = 0; i < node.word_count; ++i) adjoint[i] = 0;
    for (int i = 0; i < node.entry.parents.count; ++i) {
      node.Accumulate(node.parents[i].adjoint, node.parents[i].stride, 1, adjoint);
    }
  }

  Model model;
  int first;
};

inline constexpr int kNodeScratch = 12;

// The gradient in the logits of the region weights. Runs once for all levels.
struct NodesGradient {
  static constexpr bool kLanes = false;

  template <class Lane>
  OMEGABOUND_KERNEL void Run(const Task& task) const {
    const Node node(model, task.item);
    const int count = node.entry.regions.count;
    const Column<OneLane<1>> weights{task.scratch};
    const Column<OneLane<1>> derivative = weights + count;
    const double mass = node.state[kNodeMass];
    for (int r = 0; r < count; ++r) {
      weights[r] = node.OfBlock(r, kRegionWeight);
      derivative[r] = mass * node.OfBlock(r, kUnitValue) + node.OfBlock(r, kOverlap);
    }
    SoftmaxGradient(adjoint, node.entry.logits, count, weights, derivative,
                    mass * adjoint.region_curvature);
  }

  Model model;
  Adjoint adjoint;
};

}  // namespace omegabound::kernels
