// Sweep 1 over blocks, from the leaves up: each block's beta and its values V. tables.h has the
// symbols. The three retained values are the entries of equation (5) at the root, and below it
// those of (8) without the factor m_T A:
//
//   V[kRetained]     = H(alpha_X) - P(alpha)
//   V[kRetained + 1] = H(beta_Y) - eta_Y
//   V[kRetained + 2] = H(beta_Z) - eta_Z
//
// Here X, Y and Z are the three roles.
#pragma once

#include "optimizer/kernels/leaves.h"
#include "optimizer/kernels/marginal_entropies.h"
#include "optimizer/kernels/max_entropy.h"

namespace omegabound::kernels {

// V[kRetained] = H(alpha_X) - P(alpha), where P = H_max - H(alpha), with H_max from equation (1).
// MaxEntropy finds y with H_max = sum(y) - 1 - sum_u alpha(u) log y(u). So
//
//   V[kRetained] = 1 - sum(y) + sum_k p_k g_k
//   g_k          = -log alpha_X(u_X) - log alpha(u) + log y(u), for a split u of entry k.
//
// y minimizes that expression for H_max, so its own change does not count in the derivative. Thus g
// is dV[kRetained] / dp up to a constant, and is kept for sweep 4. Where the marginals determine
// alpha, y is alpha, and only the first term of g is left.
template <class Lane>
OMEGABOUND_KERNEL void FirstRoleForward(const Block<Lane>& block,
                                        const typename Lane::Real& normalizer,
                                        const MaxEntropyOptions& options) {
  using Real = typename Lane::Real;
  const BlockForm& form = block.form;
  const AlphaEntry* entries = block.model.alpha + form.alpha.first;
  const Column<Lane> p = block.state + form.p;
  const Column<Lane> gradient = block.state + form.first_role_gradient;
  const Column<Lane> marginals = block.scratch;
  const Column<Lane> minus_logs = marginals + form.first_marginal[3];
  const Gang<Lane>& gang = block.gang;

  SumMarginals(block, p, marginals);
  if (form.marginal_entropies != kNone) MarginalEntropiesForward(block, marginals);
  const double* log_sizes = block.model.marginal_log_sizes + form.marginal_log_sizes;
  const int values = form.first_marginal[1];
  gang.ForEach(values, [&](int f) {
    minus_logs[f] =
        values == 1 ? Splat<Real>(log_sizes[f]) : log_sizes[f] - Lane::Log(marginals[f]);
  });
  gang.ForEach(form.alpha.count, [&](int k) { gradient[k] = minus_logs[entries[k].marginal[0]]; });

  Real value{};
  if (form.has_penalty) {
    const MaxEntropy<Lane> solver(block, marginals, /*scratch=*/minus_logs);
    value = 1 - solver.Solve(options);
    gang.ForEach(form.alpha.count, [&](int k) {
      const Real log_alpha = block.logits[k] - normalizer - entries[k].log_size;
      gradient[k] -= Max(log_alpha, Splat<Real>(kLeastLogit)) - solver.LogY(k);
    });
  }
  const auto term = [&](int k) { return p[k] * gradient[k]; };
  value = gang.Sum(form.alpha.count, term, value);
  gang.Once([&] { block.state[kRetained] = value; });
}

// V[v] = sum_k p_k values_k[v], for the slots between kRetained and kRegionEntropy: the part that
// is linear in alpha. Later steps add the rest. Two sums at a time stay in the registers.
template <class Lane>
OMEGABOUND_KERNEL void FixedValues(const Block<Lane>& block) {
  static_assert((kRegionEntropy - kRetained - 1) % 2 == 0, "these slots must come in pairs");
  const AlphaEntry* entries = block.model.alpha + block.form.alpha.first;
  const Column<Lane> p = block.state + block.form.p;
  block.gang.ForEach((kRegionEntropy - kRetained) / 2, [&](int pair) {
    const int v = kRetained + 1 + 2 * pair;
    typename Lane::Real first{};
    typename Lane::Real second{};
    for (int k = 0; k < block.form.alpha.count; ++k) {
      first += entries[k].values[v] * p[k];
      second += entries[k].values[v + 1] * p[k];
    }
    block.state[v] = first;
    block.state[v + 1] = second;
  });
}

// All that needs no inner child: exp of the region's logit, p, each child's share
// c(u) = alpha(u) + alpha(s - u), the leaves, and the first role.
template <class Lane>
OMEGABOUND_KERNEL void LocalForward(const Block<Lane>& block, const MaxEntropyOptions& options) {
  using Real = typename Lane::Real;
  const BlockForm& form = block.form;
  const Column<Lane> p = block.state + form.p;
  const Column<Lane> betas = block.state + form.child_betas;
  block.gang.Once([&] {
    block.state[kRegionWeight] = ClampedExp<Lane>(block.logits[form.region_logit]);
    if (form.uniform_beta == kNone) return;
    betas[form.uniform_beta] = betas[form.uniform_beta + 1] = Splat<Real>(0.5);
  });
  const Real normalizer =
      Softmax(block.logits, form.alpha.count, p,
              form.has_penalty ? Normalizer::kWanted : Normalizer::kUnused, block.gang);
  FixedValues(block);
  block.gang.AddTo(block.state, form.varying_children, [&](int i, Column<Lane> values) {
    const ChildForm& child = block.Child(i);
    block.state[child.share] = child.share_scale * (p[child.entry] + p[child.mirror_entry]);
    if (child.kind == ChildKind::kZeroLeaf) ZeroLeafForward(block, child, values);
    if (child.kind == ChildKind::kPositiveLeaf) PositiveLeafForward(block, child, values);
  });
  FirstRoleForward(block, normalizer, options);
}

// The block's beta for one role, which the paper defines just before equation (2):
//
//   beta = sum_u alpha(u) (beta_u x beta_{s-u})
//
// At the root it is sum_u alpha(u) beta_u, the beta-bar of equation (5). Factors that are kCertain
// are left out, which gives the three kinds of term below.
template <class Lane>
OMEGABOUND_KERNEL void MixBeta(const Block<Lane>& block, const RoleForm& role) {
  const Column<Lane> children = block.state + block.form.child_betas;
  const Column<Lane> beta = block.state + role.beta;
  block.gang.Clear(beta, role.words.count);
  // Where two of these terms add to one word, both take it from entry b of a child's beta. So
  // threads can split by b.
  block.gang.Together([&](int rank) {
    for (const Product& product : block.Products(rank == 0 ? role.constant_products : Range{})) {
      beta[block.model.joins[product.joins]] += block.Coefficient(product);
    }
    for (const Product& product : block.Products(role.linear_products)) {
      const typename Lane::Real coefficient = block.Coefficient(product);
      const Column<Lane> right = children + product.right.first;
      const int* join = block.model.joins + product.joins;
      const int count = product.right.count;
      for (int b = rank; b < count; b += block.gang.Size()) beta[join[b]] += coefficient * right[b];
    }
  });
  const auto add_products = [&](Range products) {
    for (const Product& product : block.Products(products)) {
      const typename Lane::Real coefficient = block.Coefficient(product);
      const Column<Lane> right = children + product.right.first;
      const int* join = block.model.joins + product.joins;
      const Range rows = product.left;
      const int columns = product.right.count;
      for (int a = 0; a < rows.count; ++a) {
        const typename Lane::Real left = coefficient * children[rows.first + a];
        for (int b = 0; b < columns; ++b) beta[*join++] += left * right[b];
      }
    }
  };
  if constexpr (Gang<Lane>::kIsOneThread) {
    add_products(role.products);
  } else {
    const Range* groups = block.model.product_groups + role.product_groups.first;
    block.gang.ForEach(role.product_groups.count, [&](int i) { add_products(groups[i]); });
  }
}

// |x| H(x / |x|), where x is `masses` and |x| their sum. The words of a class share its mass
// equally, so this is
//
//   -sum_i x_i logs_i,   where logs_i = log(x_i / |x|) - log |class i|.
//
// Its derivative in x_i is -logs_i, so `logs` is kept for sweep 4. It may be `masses` itself.
template <class Lane, class Workers = GangOfOne<Lane>>
OMEGABOUND_KERNEL typename Lane::Real ScaledEntropy(const WordEntry* words, int count,
                                                    Column<Lane> masses, Column<Lane> logs,
                                                    const Workers& gang = {}) {
  using Real = typename Lane::Real;
  const auto mass_of = [&](int i) { return masses[i]; };
  const Real scale = 1 / gang.Sum(count, mass_of, Splat<Real>(kTiny));
  return -gang.Sum(count, [&](int i) {
    const Real mass = masses[i];
    const Real log = Lane::Log(mass * scale + kTiny) - words[i].log_size;
    logs[i] = log;
    return mass * log;
  });
}

// Q = sum of c(u) beta_u over the children in the pool, for each pool of role r.
template <class Lane>
OMEGABOUND_KERNEL void FillPools(const Block<Lane>& block, int r) {
  const Column<Lane> pools = block.state + block.form.pools;
  block.gang.Together([&](int rank) {
    for (int i = 0; i < block.form.varying_children; ++i) {
      const ChildForm& child = block.Child(i);
      if (child.pool[r] == kNone) continue;
      const typename Lane::Real share = block.state[child.share];
      const Column<Lane> beta = block.BetaOf(child, r);
      const Column<Lane> pool = pools + child.pool[r];
      const int count = child.words[r].count;
      for (int a = rank; a < count; a += block.gang.Size()) pool[a] += share * beta[a];
    }
  });
}

// value - sum of |Q| H(Q / |Q|) over the pools of one role. That sum is the second one of eta, in
// equations (3), (4), (6) and (7), where Q / |Q| is beta-bar.
template <class Lane>
OMEGABOUND_KERNEL typename Lane::Real SubtractPoolEntropies(const Block<Lane>& block,
                                                            const RoleForm& role,
                                                            typename Lane::Real value) {
  const auto entropy = [&](int i, const auto& workers) {
    const Pool& pool = block.model.pools[role.pools.first + i];
    const Column<Lane> masses = block.state + (block.form.pools + pool.offset);
    return ScaledEntropy(block.model.words + pool.words.first, pool.words.count, masses, masses,
                         workers);
  };
  // A large gang has many more threads than there are pools, and so shares each pool.
  if (block.gang.Size() == kLargestGang) {
    for (int i = 0; i < role.pools.count; ++i) value -= entropy(i, block.gang);
    return value;
  }
  const auto minus_entropy = [&](int i) { return -entropy(i, GangOfOne<Lane>{}); };
  return block.gang.Sum(role.pools.count, minus_entropy, value);
}

// V[kRetained + r] += H(beta) - the second sum of eta, for the second and the third role. The rest
// of eta is there already, from FixedValues and SubtractOwnEntropy.
template <class Lane>
OMEGABOUND_KERNEL void LaterRolesForward(const Block<Lane>& block) {
  const BlockForm& form = block.form;
  const Column<Lane> pools = block.state + form.pools;
  block.gang.Clear(pools, form.pool_entry_count);
  for (int r = 1; r < 3; ++r) {
    const RoleForm& role = form.roles[r];
    if (role.words.count == 0) continue;
    typename Lane::Real value =
        ScaledEntropy(block.model.words + role.words.first, role.words.count,
                      block.state + role.beta, block.state + role.log_beta, block.gang);
    if (role.pools.count > 0) FillPools(block, r);
    value = SubtractPoolEntropies(block, role, value);
    block.gang.Once([&] { block.state[kRetained + r] += value; });
  }
}

// All that needs the inner children: copies their betas, and then makes and uses the block's own.
template <class Lane>
OMEGABOUND_KERNEL void MixForward(const Block<Lane>& block) {
  const BlockForm& form = block.form;
  block.gang.ForEach(form.HasInnerChildren() ? form.varying_children : 0, [&](int i) {
    const ChildForm& child = block.Child(i);
    if (child.kind != ChildKind::kInner) return;
    for (int r = 0; r < 3; ++r) {
      block.CopyLinked(child.links + kChildBetaLinks + r, child.words[r].count,
                       block.BetaOf(child, r));
    }
  });
  for (const RoleForm& role : form.roles) {
    if (role.words.count > 0) MixBeta(block, role);
  }
  LaterRolesForward(block);
}

// May run for all levels at once. Blocks that have only leaves finish here, while they are in the
// cache.
struct BlocksLocal {
  static constexpr bool kLanes = true;

  template <class Lane>
  OMEGABOUND_KERNEL void Run(const Task& task) const {
    WithBlock<Lane>(model, first + task.item, task, [this](const auto& block) {
      LocalForward(block, options);
      if (!block.form.HasInnerChildren()) MixForward(block);
    });
  }

  Model model;
  MaxEntropyOptions options;
  int first;
};

// Runs for one level, after the nodes below it.
struct BlocksMix {
  static constexpr bool kLanes = true;

  template <class Lane>
  OMEGABOUND_KERNEL void Run(const Task& task) const {
    WithBlock<Lane>(model, first + task.item, task, [](const auto& block) { MixForward(block); });
  }

  Model model;
  int first;
};

}  // namespace omegabound::kernels
