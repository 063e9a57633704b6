// The leaves of a block: their betas, entropies and matrix sizes, and the gradients of these.
// tables.h has the symbols. Below, c is the leaf's share c(u), and w the weights of the block's
// tally.
#pragma once

#include "optimizer/kernels/block.h"

namespace omegabound::kernels {

// The state of a leaf, besides its beta. Only a leaf that chooses its role has the last three.
enum LeafSlot : int { kLeafEntropy = 0, kLeafNormalizer = 1, kLeafSlots = 2, kLeafRoles = 2 };
// Of (2 mu, 1 - 2 mu).
inline constexpr int kPositiveLeafLogits = 2;

// V[kRetained + r] -= c H, for each role in which the leaf stands alone: its term in the first sum
// of eta, in equations (3), (4), (6) and (7), or in the second if it is a whole pool.
template <class Lane>
OMEGABOUND_KERNEL void SubtractOwnEntropy(const Block<Lane>& block, const ChildForm& leaf,
                                          Column<Lane> values) {
  for (int r = 1; r < 3; ++r) {
    if (!leaf.stands_alone[r]) continue;
    values[kRetained + r] -= block.state[leaf.share] * block.state[leaf.state + kLeafEntropy];
  }
}

// For a zero shape, beta on W_1 is the softmax of the logits, and on W_2 each class has the
// probability of its complement. The paper defines its matrix size just before equation (10):
//
//   H                     = sum_i beta_i (log |class i| - log beta_i)
//   V[kMatrixSize + W_0] += c (H + log q sum_i beta_i ones_i)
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
    // Where each class of words is its own complement, the two betas are one and the same array.
    if (mirror.data != beta.data) mirror[words[i].complement] = beta[i];
  }
  own[kLeafEntropy] = entropy;
  values[kMatrixSize + leaf.special_role] +=
      block.state[leaf.share] * (entropy + ones * block.model.log_q);
  SubtractOwnEntropy(block, leaf, values);
}

// For a permutation of (1, 1, 2), p = (2 mu, 1 - 2 mu) is the softmax of two logits, and gives the
// beta of equation (2). With H = H(mu, mu, 1 - 2 mu), equations (9) and (10) are
//
//                          on the doubled role   on the other two
//   V[kLevel2 + r]     +=  c H                   c log 2
//   V[kMatrixSize + r] +=  c p_0 log q           c p_1 log q
//
// A leaf that chooses its role has a distribution rho over the roles, and instead adds
// c (log 2 + rho_r (H - log 2)) to V[kLevel2 + r].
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
  double entropy_weight;     // e: minus the sum of w[kRetained + r] where it stands alone.
  Column<Lane> child_betas;  // Their adjoints.
  Column<Lane> scratch;
};
inline constexpr int kLeafScratch = 3;

// The derivative of ZeroLeafForward. The leaf adds m c sum_i beta_i f_i to F, where
//
//   f_i = e h_i + w[kMatrixSize + W_0] (h_i + ones_i log q),   h_i = log |class i| - log beta_i.
//
// So up to a constant, dF/dbeta_i is m c f_i, plus the adjoints that products and pools have left
// for class i on W_1 and for its complement on W_2. Writes the gradient of the logits, and returns
// sum_i beta_i f_i, which is the leaf's part of (dF/dc) / m.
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
    // If the two betas are one array, so are their adjoints, and this part is in already.
    if (mirror.data != derivative.data) derivative[i] += mirror[words[i].complement];
  }
  SoftmaxGradient(in.adjoint, block.LogitIndex(leaf.logits), count, beta, derivative, mass);
  return value;
}

// The derivative of PositiveLeafForward. The leaf adds m c f to F, where
//
//   f = by_entropy H - by_excess log 2 + by_doubled p_0 + by_others p_1.
//
// by_excess is w[kLevel2 + r] for the doubled role, or its mean under rho, and by_entropy is
// by_excess + e. So up to constants, and with b the adjoint of beta from products and pools,
//
//   dF/dp_0   = m c (by_doubled + by_entropy (log 2 - log p_0)) + (b(02) + b(20)) / 2
//   dF/dp_1   = m c (by_others - by_entropy log p_1) + b(11)
//   dF/drho_r = m c w[kLevel2 + r] (H - log 2)
//
// Writes the gradient of the logits, and returns f, which is the leaf's part of (dF/dc) / m.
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
