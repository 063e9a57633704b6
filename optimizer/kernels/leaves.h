// The leaves of a block: their betas, entropies and matrix sizes, and the gradients of these.
#pragma once

#include "optimizer/kernels/block.h"

namespace omegabound::kernels {

// The state of a leaf, besides its beta. Only a leaf that chooses its role has the last three.
enum LeafSlot : int { kLeafEntropy = 0, kLeafNormalizer = 1, kLeafSlots = 2, kLeafRoles = 2 };
// Of (2 mu, 1 - 2 mu).
inline constexpr int kPositiveLeafLogits = 2;

// The part of eta that takes a leaf's own entropy.
template <class Lane>
OMEGABOUND_KERNEL void SubtractOwnEntropy(const Block<Lane>& block, const ChildForm& leaf,
                                          Column<Lane> values) {
  for (int r = 1; r < 3; ++r) {
    if (!leaf.stands_alone[r]) continue;
    values[kRetained + r] -= block.state[leaf.share] * block.state[leaf.state + kLeafEntropy];
  }
}

template <class Lane>
OMEGABOUND_KERNEL void ZeroLeafForward(const Block<Lane>& block, const ChildForm& leaf,
                                       Column<Lane> values) {
  using Real = typename Lane::Real;
  const int count = leaf.words[leaf.beta_role].count;
  const WordEntry* words = block.model.words + leaf.words[leaf.beta_role].first;
  const Column<Lane> own = block.state + leaf.state;
  const Column<Lane> logits = block.logits + leaf.logits;
  const Column<Lane> beta = block.BetaOf(leaf, leaf.beta_role);
  const Column<Lane> mirror = block.BetaOf(leaf, leaf.mirror_role);
  const Real normalizer = own[kLeafNormalizer] = Softmax(logits, count, beta);
  Real entropy{};
  Real ones{};
  for (int i = 0; i < count; ++i) {
    entropy += beta[i] * (words[i].log_size - (logits[i] - normalizer));
    ones += beta[i] * words[i].ones;
    if (mirror.data != beta.data) mirror[words[i].complement] = beta[i];
  }
  own[kLeafEntropy] = entropy;
  values[kMatrixSize + leaf.special_role] +=
      block.state[leaf.share] * (entropy + ones * block.model.log_q);
  SubtractOwnEntropy(block, leaf, values);
}

template <class Lane>
OMEGABOUND_KERNEL void PositiveLeafForward(const Block<Lane>& block, const ChildForm& leaf,
                                           Column<Lane> values) {
  using Real = typename Lane::Real;
  const Column<Lane> logits = block.logits + leaf.logits;
  const Column<Lane> own = block.state + leaf.state;
  const Column<Lane> p = block.BetaOf(leaf, leaf.special_role);
  const Real normalizer = own[kLeafNormalizer] = Softmax(logits, kPositiveLeafLogits, p);
  own[kLeafEntropy] = p[0] * (kLog2 - (logits[0] - normalizer)) - p[1] * (logits[1] - normalizer);

  // Every role has log 2 already, among alpha's fixed values.
  const Real excess = block.state[leaf.share] * (own[kLeafEntropy] - kLog2);
  if (leaf.chooses_role) {
    Softmax(logits + kPositiveLeafLogits, 3, own + kLeafRoles, Normalizer::kUnused);
    for (int r = 0; r < 3; ++r) values[kLevel2 + r] += excess * own[kLeafRoles + r];
  } else {
    values[kLevel2 + leaf.special_role] += excess;
  }
  const Real size = block.state[leaf.share] * block.model.log_q;
  for (int r = 0; r < 3; ++r) {
    values[kMatrixSize + r] += size * p[r == leaf.special_role ? 0 : 1];
  }
  SubtractOwnEntropy(block, leaf, values);

  // The words are 02, 11 and 20. Orbits join the first and the last, so there p is beta already.
  if (leaf.words[leaf.special_role].count == 3) p[0] = p[2] = 0.5 * p[0];
}

// What a block's backward sweep knows when it comes to a leaf.
template <class Lane>
struct LeafAdjoint {
  const Adjoint& adjoint;
  const double* weights;     // Of the block's tally.
  double entropy_weight;     // What eta makes a unit of the leaf's entropy worth.
  Column<Lane> child_betas;  // Their adjoints.
  Column<Lane> scratch;
};
inline constexpr int kLeafScratch = 3;

// Both return the derivative in the leaf's share of the block, over the block's mass.
template <class Lane>
OMEGABOUND_KERNEL typename Lane::Real ZeroLeafBackward(const Block<Lane>& block,
                                                       const ChildForm& leaf,
                                                       const LeafAdjoint<Lane>& in) {
  using Real = typename Lane::Real;
  const int count = leaf.words[leaf.beta_role].count;
  const WordEntry* words = block.model.words + leaf.words[leaf.beta_role].first;
  const Column<Lane> logits = block.logits + leaf.logits;
  const Column<Lane> beta = block.BetaOf(leaf, leaf.beta_role);
  const Column<Lane> derivative = in.child_betas + leaf.beta[leaf.beta_role];
  const Column<Lane> mirror = in.child_betas + leaf.beta[leaf.mirror_role];
  const Real normalizer = block.state[leaf.state + kLeafNormalizer];
  const Real mass = block.state[kMass] * block.state[leaf.share];
  const double by_size = in.weights[kMatrixSize + leaf.special_role];
  const double by_entropy = in.entropy_weight + by_size;
  const double by_ones = by_size * block.model.log_q;
  Real value{};
  for (int i = 0; i < count; ++i) {
    const Real of_word = by_entropy * (normalizer - logits[i]) +
                         (by_entropy * words[i].log_size + by_ones * words[i].ones);
    value += beta[i] * of_word;
    derivative[i] += mass * of_word;
    if (mirror.data != derivative.data) derivative[i] += mirror[words[i].complement];
  }
  SoftmaxGradient(in.adjoint, block.LogitIndex(leaf.logits), count, beta, derivative, mass);
  return value;
}

template <class Lane>
OMEGABOUND_KERNEL typename Lane::Real PositiveLeafBackward(const Block<Lane>& block,
                                                           const ChildForm& leaf,
                                                           const LeafAdjoint<Lane>& in) {
  using Real = typename Lane::Real;
  const Column<Lane> logits = block.logits + leaf.logits;
  const Column<Lane> own = block.state + leaf.state;
  const Real mass = block.state[kMass] * block.state[leaf.share];
  const double* by_level2 = in.weights + kLevel2;
  const double* by_size = in.weights + kMatrixSize;

  Real by_excess = Splat<Real>(by_level2[leaf.special_role]);
  if (leaf.chooses_role) {
    by_excess = Real{};
    for (int role = 0; role < 3; ++role) {
      by_excess += by_level2[role] * own[kLeafRoles + role];
      in.scratch[role] = mass * by_level2[role] * (own[kLeafEntropy] - kLog2);
    }
    SoftmaxGradient(in.adjoint, block.LogitIndex(leaf.logits + kPositiveLeafLogits), 3,
                    own + kLeafRoles, in.scratch, mass * in.adjoint.region_curvature);
  }
  const Real by_entropy = by_excess + in.entropy_weight;
  const double by_doubled = by_size[leaf.special_role] * block.model.log_q;
  const double by_others = (by_size[0] + by_size[1] + by_size[2]) * block.model.log_q - by_doubled;

  Column<Lane> p = block.BetaOf(leaf, leaf.special_role);
  const Column<Lane> by_p = in.child_betas + leaf.beta[leaf.special_role];
  if (leaf.words[leaf.special_role].count == 3) {
    in.scratch[0] = p[0] + p[2];
    in.scratch[1] = p[1];
    p = in.scratch;
    by_p[0] = 0.5 * (by_p[0] + by_p[2]);
  }
  by_p[0] += mass * (by_doubled + by_entropy * (kLog2 - (logits[0] - own[kLeafNormalizer])));
  by_p[1] += mass * (by_others - by_entropy * (logits[1] - own[kLeafNormalizer]));
  SoftmaxGradient(in.adjoint, block.LogitIndex(leaf.logits), kPositiveLeafLogits, p, by_p, mass);

  return by_entropy * own[kLeafEntropy] - by_excess * kLog2 + by_doubled * p[0] + by_others * p[1];
}

}  // namespace omegabound::kernels
