// H_max of equation (1): the greatest entropy of a distribution y with alpha's marginals.
#pragma once

#include "optimizer/kernels/block.h"

namespace omegabound::kernels {

struct MaxEntropyOptions {
  bool newton = true;       // Else Sinkhorn's scaling alone.
  double tolerance = 1e-6;  // On the relative error of each marginal.
  int rounds = 40;
};

OMEGABOUND_KERNEL int Triangle(int n) { return n * (n + 1) >> 1; }

OMEGABOUND_KERNEL int MaxEntropyScratch(int entries, int marginals) {
  return 2 * entries + 3 * marginals + Triangle(marginals);
}

// marginals[f] = the sum of masses[k] over the entries k of alpha that count in marginal f.
template <class Lane>
OMEGABOUND_KERNEL void SumMarginals(const Block<Lane>& block, Column<Lane> masses,
                                    Column<Lane> marginals) {
  const AlphaEntry* entries = block.model.alpha + block.form.alpha.first;
  block.gang.Clear(marginals, block.form.first_marginal[3]);
  block.gang.Together([&](int rank) {
    for (int k = 0; k < block.form.alpha.count && rank < 3; ++k) {
      for (int role = rank; role < 3; role += block.gang.Size()) {
        marginals[entries[k].marginal[role]] += masses[k];
      }
    }
  });
}

// The best y has log y(u) = lambda_X(u_X) + lambda_Y(u_Y) + lambda_Z(u_Z), which is equation (12)
// with no error. With `target` the marginals of alpha, this finds lambda by minimizing the dual
//
//   D(lambda)                 = sum_u y(u) - 1 - lambda . target
//   dD / dlambda_f            = (marginal f of y) - target_f
//   d2D / dlambda_f dlambda_g = the sum of y over the splits that count in both f and g
//
// The least D is H_max. Any other lambda gives more, so stopping early errs on the safe side.
template <class Lane>
class MaxEntropy {
  using Real = typename Lane::Real;

 public:
  OMEGABOUND_KERNEL MaxEntropy(const Block<Lane>& block, Column<Lane> target, Column<Lane> scratch)
      : block_(block),
        form_(block.form),
        entries_(block.model.alpha + form_.alpha.first),
        count_(form_.alpha.count),
        size_(form_.first_marginal[3]),
        target_(target),
        lambda_(block.state + form_.lambda),
        y_(scratch),
        log_y_(y_ + count_),
        marginal_(log_y_ + count_),
        step_(marginal_ + size_),
        inverse_pivot_(step_ + size_),
        hessian_(inverse_pivot_ + size_) {}

  // Starts from the last multipliers. Returns the sum of y.
  OMEGABOUND_KERNEL Real Solve(const MaxEntropyOptions& options) const {
    constexpr double kExact = 1e-12;
    constexpr double kNewtonRange = 1;  // A marginal off by a factor of 2.
    double factored_at = kNewtonRange;  // The error when the last round factored the Hessian.
    for (int round = 0;; ++round) {
      const Real sum = ComputeY();
      const double error = MarginalError();
      // The last multipliers are never taken as they are: their error would be noise in Omega.
      if (round == options.rounds || error < (round == 0 ? kExact : options.tolerance)) return sum;
      // A step with the last round's factors leaves about the product of the two errors.
      const bool stale = round == 0 || error * factored_at >= options.tolerance;
      factored_at = stale ? Min(error, kNewtonRange) : kNewtonRange;
      if (options.newton && error < kNewtonRange) {
        if (stale) FactorHessian();
        block_.gang.Once([this] { NewtonStep(); });
      } else {
        block_.gang.Once([this] { SinkhornSweep(); });
      }
    }
  }

  // For each of the splits that entry k stands for.
  OMEGABOUND_KERNEL Real LogY(int k) const { return log_y_[k]; }

 private:
  OMEGABOUND_KERNEL Real Additive(Column<Lane> values, int k) const {
    const int* marginal = entries_[k].marginal;
    return values[marginal[0]] + values[marginal[1]] + values[marginal[2]];
  }

  // y_k = n_k exp(the sum of its three lambdas), and the marginals of y. Returns the sum of y.
  OMEGABOUND_KERNEL Real ComputeY() const {
    const Real sum = block_.gang.Sum(count_, [this](int k) {
      log_y_[k] = Additive(lambda_, k);
      return y_[k] = ClampedExp<Lane>(log_y_[k] + entries_[k].log_size);
    });
    SumMarginals(block_, y_, marginal_);
    return sum;
  }

  OMEGABOUND_KERNEL double MarginalError() const {
    const auto error = [this](int f) {
      return Abs(marginal_[f] - target_[f]) / Min(marginal_[f], target_[f]);
    };
    return Lane::Largest(block_.gang.Greatest(size_, error, Real{}));
  }

  // For one role after another, lambda_f += log(target_f / marginal_f), which fits that role.
  OMEGABOUND_KERNEL void SinkhornSweep() const {
    for (int role = 0; role < 3; ++role) {
      const int first = form_.first_marginal[role];
      const int end = form_.first_marginal[role + 1];
      (marginal_ + first).Clear(end - first);
      for (int k = 0; k < count_; ++k) marginal_[entries_[k].marginal[role]] += y_[k];
      for (int f = first; f < end; ++f) {
        step_[f] = target_[f] / (marginal_[f] + kTiny);
        lambda_[f] += Lane::Log(step_[f]);
      }
      for (int k = 0; k < count_; ++k) y_[k] *= step_[entries_[k].marginal[role]];
    }
  }

  OMEGABOUND_KERNEL Column<Lane> Row(int f) const { return hessian_ + Triangle(f); }

  // As L D L^T, column by column. The first role's part of the Hessian is diagonal.
  OMEGABOUND_KERNEL void FactorHessian() const {
    const Gang<Lane>& gang = block_.gang;
    gang.Clear(hessian_, Triangle(size_));
    gang.Once([this] {
      for (int k = 0; k < count_; ++k) {
        const int* marginal = entries_[k].marginal;
        Row(marginal[1])[marginal[0]] += y_[k];
        Row(marginal[2])[marginal[0]] += y_[k];
        Row(marginal[2])[marginal[1]] += y_[k];
      }
    });
    const int diagonal = form_.first_marginal[1];
    gang.ForEach(diagonal, [this](int i) { FinishRow(i, 0); });
    for (int j = diagonal; j < size_; ++j) {
      gang.Once([&] { FinishRow(j, j); });
      gang.ForEach(size_ - j - 1, [&](int below) {
        const Column<Lane> above = Row(j);
        const Column<Lane> row = Row(j + 1 + below);
        Real entry = row[j];
        for (int m = 0; m < j; ++m) entry -= row[m] * above[m];
        row[j] = entry;
      });
    }
  }

  // Turns a row of L D into one of L. The constraints are dependent, so the pivot needs a ridge.
  OMEGABOUND_KERNEL void FinishRow(int i, int entries) const {
    constexpr double kRidge = 1e-11;
    const Column<Lane> row = Row(i);
    Real pivot = marginal_[i] * (1 + kRidge);
    for (int j = 0; j < entries; ++j) {
      const Real scaled = row[j] * inverse_pivot_[j];
      pivot -= scaled * row[j];
      row[j] = scaled;
    }
    inverse_pivot_[i] = 1 / Max(pivot, marginal_[i] * kRidge);
  }

  // Solves L D L^T step = target - marginals, and adds the step to lambda. It is shortened if any
  // log y would grow too much.
  OMEGABOUND_KERNEL void NewtonStep() const {
    constexpr double kLargestGrowth = 1.5;  // In log y. Up to here a step lowers the dual.
    const int diagonal = form_.first_marginal[1];
    for (int i = 0; i < size_; ++i) {
      const Column<Lane> row = Row(i);
      Real entry = target_[i] - marginal_[i];
      const int before = i < diagonal ? 0 : i;
      for (int j = 0; j < before; ++j) entry -= row[j] * step_[j];
      step_[i] = entry;
    }
    for (int i = 0; i < size_; ++i) step_[i] *= inverse_pivot_[i];
    for (int i = size_ - 1; i >= diagonal; --i) {
      const Column<Lane> row = Row(i);
      const Real known = step_[i];
      for (int j = 0; j < i; ++j) step_[j] -= row[j] * known;
    }
    Real growth = Splat<Real>(kLargestGrowth);
    for (int k = 0; k < count_; ++k) growth = Max(growth, Additive(step_, k));
    const Real scale = kLargestGrowth / growth;
    for (int f = 0; f < size_; ++f) lambda_[f] += scale * step_[f];
  }

  const Block<Lane>& block_;
  const BlockForm& form_;
  const AlphaEntry* entries_;
  int count_;
  int size_;
  Column<Lane> target_, lambda_, y_, log_y_, marginal_, step_, inverse_pivot_, hessian_;
};

}  // namespace omegabound::kernels
