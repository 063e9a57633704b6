// The two backward sweeps over blocks: values upward, then adjoints and gradients downward.
#pragma once

#include "optimizer/kernels/leaves.h"

namespace omegabound::kernels {

template <class Lane>
OMEGABOUND_KERNEL void UnitValue(const Block<Lane>& block, const Adjoint& adjoint) {
  const double* weights = adjoint.weights + ptrdiff_t{block.batch.tally} * kValueCount;
  typename Lane::Real value{};
  for (int v = 0; v < kValueCount; ++v) value += weights[v] * block.state[v];
  for (int i = 0; block.form.child_adjoints >= 0 && i < block.form.children.count; ++i) {
    const ChildForm& child = block.Child(i);
    if (child.kind != ChildKind::kInner) continue;
    value += block.state[child.weight] * block.Follow(child.links, kNodeValue);
  }
  block.state[kUnitValue] = value;
}

struct BlocksValue {
  static constexpr bool kLanes = true;

  template <class Lane>
  OMEGABOUND_KERNEL void Run(const Task& task) const {
    WithBlock<Lane>(model, first + task.item, task,
                    [this](const auto& block) { UnitValue(block, adjoint); });
  }

  Model model;
  Adjoint adjoint;
  int first;
};

// Derivatives are right up to a constant over each distribution, which its softmax removes.
template <class Lane>
class BlockGradient {
  using Real = typename Lane::Real;

 public:
  OMEGABOUND_KERNEL BlockGradient(const Block<Lane>& block, const Adjoint& adjoint)
      : block_(block),
        form_(block.form),
        adjoint_(adjoint),
        weights_(adjoint.weights + ptrdiff_t{block.batch.tally} * kValueCount),
        mass_(block.state[kMass]),
        betas_(block.state + form_.child_betas),
        by_p_(block.scratch),
        by_betas_(form_.child_adjoints < 0 ? by_p_ + form_.alpha.count
                                           : block.state + form_.child_adjoints),
        rest_(by_p_ + (form_.alpha.count + form_.child_beta_count)) {}

  OMEGABOUND_KERNEL void Run() const {
    const Real by_first_role = mass_ * weights_[kRetained];
    for (int k = 0; k < form_.alpha.count; ++k) {
      by_p_[k] = by_first_role * block_.state[form_.first_role_gradient + k];
    }
    by_betas_.Clear(form_.child_beta_count);
    block_.state[kOverlap] = Real{};
    for (int r = 0; r < 3; ++r) {
      BetaAdjoint(r);
      ThroughProducts(form_.roles[r]);
    }
    for (int i = 0; i < form_.children.count; ++i) {
      const ChildForm& child = block_.Child(i);
      const Real by_weight = mass_ * child.weight_scale * ThroughChild(child);
      by_p_[child.entry] += by_weight;
      by_p_[child.mirror_entry] += by_weight;
    }
    SoftmaxGradient(adjoint_, block_.batch.logits + block_.lane, form_.alpha.count,
                    block_.state + form_.p, by_p_, mass_);
  }

 private:
  // Leaves the adjoint of the block's beta for one role in rest_.
  OMEGABOUND_KERNEL void BetaAdjoint(int r) const {
    const RoleForm& role = form_.roles[r];
    const Real region_weight = block_.state[kRegionWeight];
    const Real by_entropy = mass_ * weights_[kRetained + r];
    Real overlap{};
    for (int i = 0; i < role.words.count; ++i) {
      const Real by_node = form_.is_root ? Real{} : block_.Follow(r, i);
      overlap += by_node * block_.state[role.beta + i];
      rest_[i] = region_weight * by_node;
      if (r > 0) rest_[i] -= by_entropy * block_.state[role.log_beta + i];
    }
    block_.state[kOverlap] += overlap;
  }

  OMEGABOUND_KERNEL void ThroughProducts(const RoleForm& role) const {
    for (int t = 0; t < role.products.count; ++t) {
      const Product& product = block_.model.products[role.products.first + t];
      const Real weight = product.scale * block_.state[form_.p + product.entry];
      const Column<Lane> right = betas_ + product.right.first;
      const Column<Lane> by_right = by_betas_ + product.right.first;
      const int* join = block_.model.joins + product.joins;
      Real by_weight{};
      for (int a = 0; a < product.left.count; ++a) {
        const Real left = betas_[product.left.first + a];
        const Real weighted_left = weight * left;
        Real by_left{};
        for (int b = 0; b < product.right.count; ++b) {
          const Real by_word = rest_[*join++];
          by_left += by_word * right[b];
          by_right[b] += by_word * weighted_left;
        }
        by_betas_[product.left.first + a] += weight * by_left;
        by_weight += left * by_left;
      }
      by_p_[product.entry] += product.scale * by_weight;
    }
  }

  // Returns the derivative in the child's share of the block, over the block's mass.
  OMEGABOUND_KERNEL Real ThroughChild(const ChildForm& child) const {
    const Real child_mass = mass_ * block_.state[child.weight];
    double entropy_weight = 0;
    Real by_weight{};
    for (int r = 1; r < 3; ++r) {
      const double weight = weights_[kRetained + r];
      if (child.pool[r] < 0) {
        entropy_weight -= weight;
        continue;
      }
      for (int a = 0; a < child.words[r].count; ++a) {
        const Real by_pool = weight * block_.state[form_.pools + child.pool[r] + a];
        by_weight += by_pool * betas_[child.beta[r] + a];
        by_betas_[child.beta[r] + a] += by_pool * child_mass;
      }
    }
    if (child.kind == ChildKind::kInner) return by_weight + block_.Follow(child.links, kNodeValue);
    const LeafAdjoint<Lane> in{adjoint_, weights_, by_betas_, rest_};
    return by_weight + (child.kind == ChildKind::kZeroLeaf
                            ? ZeroLeafBackward(block_, child, in, entropy_weight)
                            : PositiveLeafBackward(block_, child, in));
  }

  const Block<Lane>& block_;
  const BlockForm& form_;
  const Adjoint& adjoint_;
  const double* weights_;
  Real mass_;
  Column<Lane> betas_, by_p_, by_betas_, rest_;
};

struct BlocksGradient {
  static constexpr bool kLanes = true;

  template <class Lane>
  OMEGABOUND_KERNEL void Run(const Task& task) const {
    WithBlock<Lane>(model, first + task.item, task,
                    [this](const auto& block) { BlockGradient(block, adjoint).Run(); });
  }

  Model model;
  Adjoint adjoint;
  int first;
};

}  // namespace omegabound::kernels
