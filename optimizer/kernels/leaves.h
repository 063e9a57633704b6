// The leaves of a block: their betas, entropies and matrix sizes, and the gradients of these.
#pragma once

#include "optimizer/kernels/block.h"

namespace omegabound::kernels {

// The state of a leaf. A positive one has p = (2 mu, 1 - 2 mu), then its distribution over roles.
enum LeafSlot : int {
  kLeafEntropy = 0,
  kLeafNormalizer = 1,
  kLeafSize = 2,
  kZeroLeafSlots = 3,
  kLeafP = 2,
  kPositiveLeafSlots = 4,
  kLeafRoles = 4,
};
inline constexpr int kPositiveLeafLogits = 2;

template <class Lane>
OMEGABOUND_KERNEL void ZeroLeafForward(const Block<Lane>& block, const ChildForm& leaf) {
  using Real = typename Lane::Real;
  const int count = leaf.words[leaf.beta_role].count;
  const WordEntry* words = block.model.words + leaf.words[leaf.beta_role].first;
  const Column<Lane> own = block.state + leaf.state;
  Real entropy = Splat<Real>(words[0].log_size);
  Real ones = Splat<Real>(words[0].ones);
  if (count > 1) {
    const Column<Lane> logits = block.logits + leaf.logits;
    const Column<Lane> beta = block.state + (block.form.child_betas + leaf.beta[leaf.beta_role]);
    const Column<Lane> mirror =
        block.state + (block.form.child_betas + leaf.beta[leaf.mirror_role]);
    const Real normalizer = own[kLeafNormalizer] = Softmax(logits, count, beta);
    entropy = ones = Real{};
    for (int i = 0; i < count; ++i) {
      entropy += beta[i] * (words[i].log_size - (logits[i] - normalizer));
      ones += beta[i] * words[i].ones;
      mirror[words[i].complement] = beta[i];
    }
  }
  own[kLeafEntropy] = entropy;
  own[kLeafSize] = entropy + ones * block.model.log_q;
  block.state[kMatrixSize + leaf.special_role] += block.state[leaf.weight] * own[kLeafSize];
}

template <class Lane>
OMEGABOUND_KERNEL void PositiveLeafForward(const Block<Lane>& block, const ChildForm& leaf) {
  using Real = typename Lane::Real;
  const Column<Lane> logits = block.logits + leaf.logits;
  const Column<Lane> own = block.state + leaf.state;
  const Column<Lane> p = own + kLeafP;
  const Real normalizer = own[kLeafNormalizer] = Softmax(logits, kPositiveLeafLogits, p);
  own[kLeafEntropy] = p[0] * (kLog2 - (logits[0] - normalizer)) - p[1] * (logits[1] - normalizer);

  // The words are 02, 11 and 20, of which orbits join the first and the last.
  const Column<Lane> beta = block.state + (block.form.child_betas + leaf.beta[leaf.special_role]);
  beta[0] = p[0];
  beta[1] = p[1];
  if (leaf.words[leaf.special_role].count == 3) beta[0] = beta[2] = 0.5 * p[0];

  if (leaf.chooses_role) Softmax(logits + kPositiveLeafLogits, 3, own + kLeafRoles);
  const Real weight = block.state[leaf.weight];
  for (int role = 0; role < 3; ++role) {
    const bool doubled = role == leaf.special_role;
    const Real share = leaf.chooses_role ? own[kLeafRoles + role] : Splat<Real>(doubled ? 1 : 0);
    block.state[kLevel2 + role] += weight * (kLog2 + (own[kLeafEntropy] - kLog2) * share);
    block.state[kMatrixSize + role] += weight * p[doubled ? 0 : 1] * block.model.log_q;
  }
}

// What a block's backward sweep knows when it comes to a leaf.
template <class Lane>
struct LeafAdjoint {
  const Adjoint& adjoint;
  const double* weights;     // Of the block's tally.
  Column<Lane> child_betas;  // Their adjoints.
  Column<Lane> scratch;
};

// Both return the derivative in the leaf's share of the block, over the block's mass.
// `entropy_weight` is what eta makes a unit of the leaf's entropy worth.
template <class Lane>
OMEGABOUND_KERNEL typename Lane::Real ZeroLeafBackward(const Block<Lane>& block,
                                                       const ChildForm& leaf,
                                                       const LeafAdjoint<Lane>& in,
                                                       double entropy_weight) {
  using Real = typename Lane::Real;
  const int count = leaf.words[leaf.beta_role].count;
  const Column<Lane> own = block.state + leaf.state;
  const double size_weight = in.weights[kMatrixSize + leaf.special_role];
  if (count > 1) {
    const WordEntry* words = block.model.words + leaf.words[leaf.beta_role].first;
    const Column<Lane> logits = block.logits + leaf.logits;
    const Column<Lane> derivative = in.child_betas + leaf.beta[leaf.beta_role];
    const Column<Lane> mirror = in.child_betas + leaf.beta[leaf.mirror_role];
    const Real mass = block.state[kMass] * block.state[leaf.weight];
    const Real by_entropy = mass * (entropy_weight + size_weight);
    const Real by_ones = mass * (size_weight * block.model.log_q);
    for (int i = 0; i < count; ++i) {
      derivative[i] += mirror[words[i].complement] + by_ones * words[i].ones +
                       by_entropy * (words[i].log_size - (logits[i] - own[kLeafNormalizer]));
    }
    SoftmaxGradient(in.adjoint, block.batch.logits + leaf.logits * Lane::kStride + block.lane,
                    count, block.state + (block.form.child_betas + leaf.beta[leaf.beta_role]),
                    derivative, mass);
  }
  return entropy_weight * own[kLeafEntropy] + size_weight * own[kLeafSize];
}

template <class Lane>
OMEGABOUND_KERNEL typename Lane::Real PositiveLeafBackward(const Block<Lane>& block,
                                                           const ChildForm& leaf,
                                                           const LeafAdjoint<Lane>& in) {
  using Real = typename Lane::Real;
  const Column<Lane> logits = block.logits + leaf.logits;
  const Column<Lane> own = block.state + leaf.state;
  const Real mass = block.state[kMass] * block.state[leaf.weight];
  const int first = block.batch.logits + leaf.logits * Lane::kStride + block.lane;
  const double* by_level2 = in.weights + kLevel2;
  const double* by_size = in.weights + kMatrixSize;

  Real by_entropy = Splat<Real>(by_level2[leaf.special_role]);
  if (leaf.chooses_role) {
    by_entropy = Real{};
    for (int role = 0; role < 3; ++role) {
      by_entropy += by_level2[role] * own[kLeafRoles + role];
      in.scratch[role] = mass * by_level2[role] * (own[kLeafEntropy] - kLog2);
    }
    SoftmaxGradient(in.adjoint, first + kPositiveLeafLogits * Lane::kStride, 3, own + kLeafRoles,
                    in.scratch, mass * in.adjoint.region_curvature);
  }
  const double by_doubled = by_size[leaf.special_role] * block.model.log_q;
  const double by_others = (by_size[0] + by_size[1] + by_size[2]) * block.model.log_q - by_doubled;

  const Column<Lane> beta = in.child_betas + leaf.beta[leaf.special_role];
  in.scratch[0] = leaf.words[leaf.special_role].count == 3 ? 0.5 * (beta[0] + beta[2]) : beta[0];
  in.scratch[0] += mass * (by_doubled + by_entropy * (kLog2 - (logits[0] - own[kLeafNormalizer])));
  in.scratch[1] = beta[1] + mass * (by_others - by_entropy * (logits[1] - own[kLeafNormalizer]));
  SoftmaxGradient(in.adjoint, first, kPositiveLeafLogits, own + kLeafP, in.scratch, mass);

  return (by_level2[0] + by_level2[1] + by_level2[2]) * kLog2 +
         by_entropy * (own[kLeafEntropy] - kLog2) + by_doubled * own[kLeafP] +
         by_others * own[kLeafP + 1];
}

}  // namespace omegabound::kernels
