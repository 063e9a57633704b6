// The model as the kernels see it: plain tables, and offsets into flat arrays.
//
// A block is a (node, region) pair. In role order, all blocks of one shape have the same form, and
// so share a batch. A block owns its leaves. Only positive nodes above level 2, here called inner
// nodes, are linked by index, and so can have many parents. Everything is in nats.
#pragma once

// nvcc cannot index a std::array in device code.
// NOLINTBEGIN(modernize-avoid-c-arrays)
namespace omegabound::kernels {

struct Range {
  int first = 0;
  int count = 0;
};

// The slots that open the state of every block. The first kValueCount are for a unit of its mass,
// and the objective depends on nothing but their mass-weighted sums.
enum Slot : int {
  kRetained = 0,       // By role: the three entries of its minimum.
  kMatrixSize = 3,     // By role: M of its leaves.
  kLevel2 = 6,         // By role: E of its positive level-2 leaves.
  kRegionEntropy = 9,  // -log A, whose mean over a node is H(A).
  kValueCount = 10,
  kRegionWeight = 10,  // A. It is normalized only on the way down.
  kMass = 11,
  kUnitValue = 12,  // What a unit of its mass adds to the objective, descendants included.
  kFixedSlots = 13,
};

// In place of a child's beta that has one entry, which is 1.
inline constexpr int kCertain = -1;

struct WordEntry {
  double log_size;
  double ones;
  int complement;
};

// One logit of alpha: a split, or a pair {u, s - u} where alpha is a palindrome.
struct AlphaEntry {
  double log_size;
  int marginal[3];  // By role: which marginal constraint it counts in.
  // By slot: all that depends on no other logit, for a unit of this one's probability.
  double values[kRegionEntropy];
};

// A fixed leaf is a zero shape with one class of words, and so nothing to choose.
enum class ChildKind : int { kInner, kZeroLeaf, kPositiveLeaf, kFixedLeaf };

struct ChildForm {
  ChildKind kind;
  int position;  // Among the splits, in role order.
  // Its share of the block's mass is weight_scale * (p[entry] + p[mirror_entry]).
  int entry;
  int mirror_entry;
  double weight_scale;
  int weight;      // State slot of that share.
  Range words[3];  // By role. Empty where there is one class, whose probability is then kCertain.
  int beta[3];     // By role, among the children's betas.
  int pool[3];     // By role, among the pools; -1 if it is in none.
  bool alone[3];   // By role: whether eta takes a leaf's own entropy.
  bool is_second;  // Whether it is the later one of the pair of children u and s - u.
  int links;       // Inner: where its node, then its beta for each role, stand among the links.
  // Leaves.
  int logits;
  int state;
  int special_role;   // A zero leaf's first zero role; a positive leaf's doubled role.
  int beta_role;      // A zero leaf's logits are over this role's words,
  int mirror_role;    // and this role has their complements.
  bool chooses_role;  // A positive leaf with three more logits, for the role that it counts in.
};

// One term scale * p[entry] * (left x right) of the block's beta for one role.
struct Product {
  int entry;
  double scale;
  Range left;  // Among the children's betas.
  Range right;
  int joins;
  bool is_second;  // Whether the term of s - u is there too, and stands before this one of u.
};

// The children whose betas eta averages before it takes an entropy.
struct Pool {
  Range words;
  int first;  // Among the pools.
};

struct RoleForm {
  Range words;  // Empty where there is one class.
  // Products in which both factors, the left one, and neither are kCertain.
  Range constant_products;
  Range linear_products;
  Range products;
  Range product_groups;  // These cover `products`. No two groups add to the same word.
  Range pools;
  int beta;  // State slots.
  int log_beta;
};

struct BlockForm {
  Range alpha;
  Range children;
  int varying_children;  // All but the fixed leaves, which stand last.
  RoleForm roles[3];
  int first_marginal[4];  // Those of role r are first_marginal[r] up to first_marginal[r + 1].
  int marginal_log_sizes;
  bool has_penalty;  // False where the marginals determine alpha.
  bool is_root;
  int region_logit;
  int two_halves;  // Among the children's betas: that of positive leaves, or -1 if none reads it.
  int child_beta_count;
  int pool_count;
  // State slots.
  int p;
  int first_role_gradient;
  int lambda;
  int child_betas;
  int child_adjoints;  // -1 where no inner node reads them, so that scratch will do.
  int pools;
  // Entries for each block.
  int state_count;
  int logit_count;
  int link_count;
  int scratch_count;
};

// The links of a block open with where its node keeps the adjoint of beta, by role, and then
// where the node's state starts.
enum OwnLink : int { kAdjointLinks = 0, kNodeLink = 3, kOwnLinks = 4 };

struct Batch {
  int form;
  int lanes;  // One of the device's widths.
  int tally;  // Which sums its values go to: one for each level and class of regions.
  int state;
  int logits;
  int links;
};

enum NodeSlot : int {
  kNodeMass = 0,
  kNodeScale = 1,           // What normalizes its region weights.
  kNodeValue = 2,           // For a unit of mass.
  kNodeMeanDerivative = 3,  // Of the objective in a region weight.
  kNodeBetas = 4,           // Three betas, then their adjoints.
};

struct NodeEntry {
  int state;
  int words[3];  // By axis; none at the root, or where there is one class.
  Range regions;
  Range parents;
};

// Offsets in these two are of one block, within its batch.
struct RegionEntry {
  int stride;
  int state;
  int vectors[3];  // Its beta, by axis.
};

struct ParentEntry {
  int stride;
  int mass;
  int weight;
  int vectors[3];  // The adjoint of the child's beta, by axis.
};

struct Model {
  const WordEntry* words;
  const AlphaEntry* alpha;
  const double* marginal_log_sizes;
  const ChildForm* children;
  const Product* products;
  const Range* product_groups;
  const int* joins;
  const Pool* pools;
  const BlockForm* forms;
  const Batch* batches;
  const int* links;
  const NodeEntry* nodes;
  const RegionEntry* regions;
  const ParentEntry* parents;
  double log_q;
  double* state;
  double* logits;
};

// What the backward sweeps read and write besides.
struct Adjoint {
  const double* weights;  // By tally and value: the objective's derivative in that sum.
  double* gradient;
  float* metric;  // A diagonal guess at the inverse Hessian.
  double curvature_floor;
  double region_curvature;  // Region weights enter almost linearly, so this is well below 1.
};

}  // namespace omegabound::kernels
// NOLINTEND(modernize-avoid-c-arrays)
