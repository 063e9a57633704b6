// The model as the kernels see it: plain tables, and offsets into flat arrays. docs/evaluator.md
// defines the words and derives the formulas. Equation numbers are the paper's, and all is in nats.
//
// A block is a node T with one of its regions r. It owns its leaves. The positive nodes above level
// 2 are called inner nodes; they are linked by index, and so can have many parents.
//
//   s, u      the shape of T and of a child, both in role order
//   A         the region's weight, A_T^(r)
//   m         the block's mass, m_T A
//   p_k       the softmax of alpha's logits. Entry k stands for n_k splits: alpha(u) = p_k / n_k
//   c(u)      a child's share of the block's mass: alpha(u) + alpha(s - u), or alpha(u) at the root
//   beta      the block's complete split distribution for one role; beta_u is a child's
//   V[v]      the block's values: what a unit of its mass adds to each sum
//   S[t][v]   the sum of m V[v] over the blocks of tally t. The forward sweeps compute these
//   F         the sum of w[t][v] S[t][v], for given weights w. The backward sweeps differentiate it
//   U         what a unit of the mass of a block or node adds to F, descendants included
//
// The adjoint of x is dF/dx. In the code, its name is by_x.
#pragma once

#include "optimizer/kernels/lanes.h"

// nvcc cannot index a std::array in device code.
// NOLINTBEGIN(modernize-avoid-c-arrays)
namespace omegabound::kernels {

// What an int in these tables means.
using Count = int;
using Role = int;         // 0, 1 or 2: the axis that stands for X, Y or Z of region 1.
using Index = int;        // Of a row in a table, or in the part of one that the comment names.
using Address = int;      // Of an element of Model::state, Model::logits or Model::links.
using StateOffset = int;  // Among one block's state. Batch says how it becomes an Address.
using LogitOffset = int;  // Among one block's logits.
using LinkOffset = int;   // Among one block's links.
using BetaOffset = int;   // From BlockForm::child_betas, and equally from child_adjoints.
using PoolOffset = int;   // From BlockForm::pools.

// An offset, or kNone where the block has no such thing.
template <class Offset>
using OrNone = Offset;
inline constexpr int kNone = -1;

// An offset, or kCertain for a beta with one entry. That entry is 1, and is not stored.
template <class Offset>
using OrCertain = Offset;
inline constexpr int kCertain = -1;

// Consecutive rows of a table, or entries of an array.
struct Range {
  Index first = 0;
  Count count = 0;
};

// The slots that open the state of every block. The first kValueCount are its values V.
enum Slot : StateOffset {
  kRetained = 0,       // By role: the three entries of equation (5), or of (8) without m_T A.
  kMatrixSize = 3,     // By role: the sum of c(u) M_u / m_u over its leaves.
  kLevel2 = 6,         // By role: the sum of c(u) E_u / m_u over its positive leaves; see (9).
  kRegionEntropy = 9,  // -log A, whose mean over a node is H(A).
  kValueCount = 10,
  kRegionWeight = 10,  // exp(logit) after the first sweep, and A after the second.
  kMass = 11,          // m
  kUnitValue = 12,     // U
  kFixedSlots = 13,
};

// Where the forms have marginal entropies, each tally has three more sums after the kValueCount:
// by role, the entropy of alpha's marginal. See marginal_entropies.h.
inline constexpr int kMarginalEntropy = kValueCount;

// One entry of a beta: a class of words, which is a single word or an orbit.
struct WordEntry {
  double log_size;   // log |class|
  double ones;       // How many letters of each word are 1.
  Index complement;  // The class of 2 - L, among the classes of its sum.
};

// Entry k of p: a split, or a pair {u, s - u} where alpha is a palindrome.
struct AlphaEntry {
  double log_size;    // log n_k
  Index marginal[3];  // By role: which of the block's marginals it counts in.
  // By slot: the part of V that depends on no other logit is the sum of p_k values[v].
  double values[kRegionEntropy];
};

// A fixed leaf is a zero shape with one class of words, and so nothing to choose.
enum class ChildKind : int { kInner, kZeroLeaf, kPositiveLeaf, kFixedLeaf };

// The child u of a block.
struct ChildForm {
  ChildKind kind;
  Index position;  // Of u among the splits, in role order.
  // c(u) = share_scale * (p[entry] + p[mirror_entry]).
  Index entry;
  Index mirror_entry;
  double share_scale;
  StateOffset share;              // c(u)
  Range words[3];                 // By role, in Model::words. Empty where there is one class.
  OrCertain<BetaOffset> beta[3];  // By role: beta_u.
  OrNone<PoolOffset> pool[3];     // By role: the pool that it is in.
  bool stands_alone[3];           // By role: whether eta takes the entropy that this leaf keeps.
  bool is_second;                 // Whether it is the later one of the children u and s - u.
  LinkOffset links;               // Of an inner child: see ChildLink.
  // The rest is for leaves.
  LogitOffset logits;
  StateOffset state;  // See LeafSlot.
  Role special_role;  // A zero leaf's first zero role, W_0; a positive leaf's doubled role.
  Role beta_role;     // W_1: a zero leaf's logits are over this role's words,
  Role mirror_role;   // and W_2 has their complements.
  bool chooses_role;  // A positive leaf with three more logits, for the role that it counts in.
};

// One term alpha(u) (beta_u x beta_{s-u}) of the block's beta, as scale * p[entry] (left x right).
struct Product {
  Index entry;
  double scale;
  Range left;  // In both factors, `first` is an OrCertain<BetaOffset>.
  Range right;
  // In Model::joins. Classes a and b concatenate to the class at joins + a * right.count + b.
  Index joins;
  bool is_second;  // Whether the term of s - u is there too, and stands before this one of u.
};

// The children whose betas eta averages before it takes an entropy: one beta-bar of equations (3),
// (4), (6) and (7).
struct Pool {
  Range words;        // In Model::words.
  PoolOffset offset;  // The sum of c(u) beta_u, which its logarithms then replace.
};

// How a block makes its beta for one role.
struct RoleForm {
  Range words;  // In Model::words. Empty where there is one class.
  // In Model::products: those in which both factors, the left one, and neither are kCertain.
  Range constant_products;
  Range linear_products;
  Range products;
  Range product_groups;  // These cover `products`. No two groups add to the same word.
  Range pools;           // In Model::pools.
  StateOffset beta;
  StateOffset log_beta;  // log(beta / |class|), for the second and the third role.
};

// A form: all that the blocks of one shape in role order have in common.
struct BlockForm {
  // Otherwise all its children are leaves.
  OMEGABOUND_KERNEL bool HasInnerChildren() const { return child_adjoints >= 0; }

  Range alpha;             // In Model::alpha.
  Range children;          // In Model::children.
  Count varying_children;  // All but the fixed leaves, which stand last.
  RoleForm roles[3];
  Index first_marginal[4];   // Those of role r are first_marginal[r] up to first_marginal[r + 1].
  Index marginal_log_sizes;  // In Model::marginal_log_sizes: that of its first marginal.
  bool has_penalty;          // False where the marginals determine alpha, so that P(alpha) = 0.
  bool is_root;
  LogitOffset region_logit;  // That of A. Alpha's logits stand at offset 0.
  // The beta (1/2, 1/2) of equation (2), which all its positive leaves share.
  OrNone<BetaOffset> uniform_beta;
  Count child_beta_count;  // The entries of all beta_u.
  Count pool_entry_count;  // The entries of all pools.
  StateOffset p;
  StateOffset first_role_gradient;  // dV[kRetained] / dp
  StateOffset lambda;               // The multipliers of equation (1), kept as the next start.
  StateOffset child_betas;          // All beta_u.
  // All dF / d beta_u. Where no inner child reads them, they are in scratch instead.
  OrNone<StateOffset> child_adjoints;
  StateOffset pools;
  OrNone<StateOffset> marginal_entropies;
  // The entries that each block takes.
  Count state_count;
  Count logit_count;
  Count link_count;
  Count scratch_count;
};

// A link is an Address in the state of a node. A block's first links lead to its own node: to the
// adjoint of beta for each role, and to the start of the node's state.
enum OwnLink : LinkOffset { kAdjointLinks = 0, kNodeLink = 3, kOwnLinks = 4 };
// From ChildForm::links: the start of an inner child's state, and its beta for each role.
enum ChildLink : LinkOffset { kChildNodeLink = 0, kChildBetaLinks = 1, kLinksPerChild = 4 };

// Blocks of one form and one tally, interleaved. The block in a given lane has its StateOffset i at
// the Address state + i * lanes + lane, and likewise for its logits and links.
struct Batch {
  Index form;
  Count lanes;  // One of the device's widths.
  Index tally;  // t: which sums its values go to.
  Address state;
  Address logits;
  Address links;
};

// The state of an inner node or the root. It is not interleaved.
enum NodeSlot : int {
  kNodeMass = 0,            // m_T
  kNodeScale = 1,           // 1 / (the sum of exp(logit) over its regions)
  kNodeValue = 2,           // U_T
  kNodeMeanDerivative = 3,  // The sum of A dF/dA over its regions.
  kNodeBetas = 4,           // beta_{T,W} for each axis W, and then their adjoints.
};

struct NodeEntry {
  Address state;
  Count word_counts[3];  // By axis; 0 at the root, or where there is one class.
  Range regions;         // In Model::regions.
  Range parents;         // In Model::parents.
};

// One of a node's blocks, as the node sees it.
struct RegionEntry {
  Count stride;        // From one entry of the block to its next: the lanes of its batch.
  Address state;       // Its slot 0.
  Address vectors[3];  // By axis: its beta.
};

// A block that has a node as its child u, as the node sees it.
struct ParentEntry {
  Count stride;
  Address mass;        // m
  Address share;       // c(u)
  Address vectors[3];  // By axis: this block's part of dF / d beta_u.
};

// The tables, in the device's memory. Only `state` changes in an evaluation.
struct Model {
  const WordEntry* words;
  const AlphaEntry* alpha;
  const double* marginal_log_sizes;  // The log of how many values of u_W a marginal stands for.
  const ChildForm* children;
  const Product* products;
  const Range* product_groups;
  const Index* joins;
  const Pool* pools;
  const BlockForm* forms;
  const Batch* batches;
  const Address* links;
  const NodeEntry* nodes;
  const RegionEntry* regions;
  const ParentEntry* parents;
  Count sums_per_tally;  // kValueCount, or three more with marginal entropies.
  double log_q;
  double* state;
  double* logits;
};

// What the backward sweeps read and write besides.
struct Adjoint {
  const double* weights;    // w[t][v], at t * Model::sums_per_tally + v.
  double* gradient;         // dF / d logit, at the logit's Address.
  float* metric;            // Likewise: a diagonal guess at the inverse Hessian.
  double curvature_floor;   // Added to each curvature, so that the metric stays finite.
  double region_curvature;  // Region weights enter almost linearly, so this is well below 1.
};

}  // namespace omegabound::kernels
// NOLINTEND(modernize-avoid-c-arrays)
