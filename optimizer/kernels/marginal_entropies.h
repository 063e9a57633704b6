// The entropies of alpha's three marginals, as three more values of a block. No built-in theorem
// needs them, so a form has them only if the program's assembly does.
#pragma once

#include "optimizer/kernels/block.h"

namespace omegabound::kernels {

// Such a block's state holds H_r for each role r, and then one slope for each marginal.
inline constexpr int kMarginalSlopes = 3;

// Sweep 1. Marginal f has the mass a_f, spread evenly over n_f values of its axis. So
//
//   H_r = sum of a_f slope_f over the marginals of role r,   slope_f = log n_f - log a_f
//
// and dH_r / dp_k is, up to a constant, the slope of the marginal in which entry k counts.
template <class Lane>
OMEGABOUND_KERNEL void MarginalEntropiesForward(const Block<Lane>& block, Column<Lane> marginals) {
  const BlockForm& form = block.form;
  const double* log_sizes = block.model.marginal_log_sizes + form.marginal_log_sizes;
  const Column<Lane> entropies = block.state + form.marginal_entropies;
  const Column<Lane> slopes = entropies + kMarginalSlopes;
  block.gang.ForEach(3, [&](int role) {
    typename Lane::Real entropy{};
    for (int f = form.first_marginal[role]; f < form.first_marginal[role + 1]; ++f) {
      slopes[f] = log_sizes[f] - Lane::Log(marginals[f]);
      entropy += marginals[f] * slopes[f];
    }
    entropies[role] = entropy;
  });
}

// Sweep 3: their part of U, the sum of w[kMarginalEntropy + r] H_r.
template <class Lane>
OMEGABOUND_KERNEL typename Lane::Real MarginalEntropiesValue(const Block<Lane>& block,
                                                             const double* weights) {
  typename Lane::Real value{};
  for (int role = 0; role < 3; ++role) {
    value += weights[kMarginalEntropy + role] * block.state[block.form.marginal_entropies + role];
  }
  return value;
}

// Sweep 4: dF/dp_k gains m times the sum of w[kMarginalEntropy + r] dH_r / dp_k.
template <class Lane>
OMEGABOUND_KERNEL void MarginalEntropiesBackward(const Block<Lane>& block, const double* weights,
                                                 Column<Lane> by_p) {
  const AlphaEntry* entries = block.model.alpha + block.form.alpha.first;
  const Column<Lane> slopes = block.state + (block.form.marginal_entropies + kMarginalSlopes);
  block.gang.ForEach(block.form.alpha.count, [&](int k) {
    typename Lane::Real slope{};
    for (int role = 0; role < 3; ++role) {
      slope += weights[kMarginalEntropy + role] * slopes[entries[k].marginal[role]];
    }
    by_p[k] += block.state[kMass] * slope;
  });
}

}  // namespace omegabound::kernels
