// One thread's view of a batch of blocks.
//
// The kernels read a loop's bound from the tables before the loop. nvcc must assume that any store
// may change a table, and so would read the bound again in each turn and could not unroll the loop.
#pragma once

#include "optimizer/kernels/gang.h"

namespace omegabound::kernels {

// No probability falls below e to this power, so that every logarithm is finite.
inline constexpr double kLeastLogit = -70;

inline constexpr double kLargestExponent = 600;
// A sum of ClampedExp between these owes nothing to the clamp, which is at about 1e260.
inline constexpr double kLeastUnclampedSum = 1e-200;
inline constexpr double kGreatestUnclampedSum = 1e200;

// Never 0 or infinite, even in sums and quotients.
template <class Lane>
OMEGABOUND_KERNEL typename Lane::Real ClampedExp(const typename Lane::Real& x) {
  using Real = typename Lane::Real;
  return Lane::Exp(Min(Max(x, Splat<Real>(-kLargestExponent)), Splat<Real>(kLargestExponent)));
}

// Part of a table, for a range-based loop.
template <class Row>
struct Rows {
  OMEGABOUND_KERNEL const Row* begin() const { return first; }
  OMEGABOUND_KERNEL const Row* end() const { return first + count; }

  const Row* first;
  int count;
};

// The blocks that one thread works on. Each Real holds one number for each of them, so the kernels
// read as if there were a single block.
template <class Lane>
struct Block {
  using Real = typename Lane::Real;

  OMEGABOUND_KERNEL Block(const Model& of, int batch_index, const Task& task)
      : model(of),
        batch(of.batches[batch_index]),
        form(of.forms[batch.form]),
        lane(task.lane),
        state{of.state + batch.state + lane},
        logits{of.logits + batch.logits + lane},
        scratch{task.scratch + lane},
        gang{scratch + form.scratch_count} {}

  OMEGABOUND_KERNEL const ChildForm& Child(int i) const {
    return model.children[form.children.first + i];
  }

  OMEGABOUND_KERNEL Column<Lane> BetaOf(const ChildForm& child, int role) const {
    return state + (form.child_betas + child.beta[role]);
  }

  // Where one of the block's logits stands in the gradient and the metric.
  OMEGABOUND_KERNEL int LogitIndex(int logit) const {
    return batch.logits + logit * Lane::kStride + lane;
  }

  OMEGABOUND_KERNEL Rows<Product> Products(Range range) const {
    return {model.products + range.first, range.count};
  }

  // For the backward sweep, in which only the terms of u and s - u write to the same places.
  template <class Work>
  OMEGABOUND_KERNEL void ForEachProduct(Range range, const Work& work) const {
    const Product* products = model.products + range.first;
    gang.ForEachOfPairs(
        range.count, [&](int i) { return products[i].is_second; },
        [&](int i) { work(products[i]); });
  }

  // What multiplies left x right: alpha(u), plus alpha(s - u) if the term stands for both.
  OMEGABOUND_KERNEL Real Coefficient(const Product& product) const {
    return product.scale * state[form.p + product.entry];
  }

  // Entry `offset` of what each block's link points to.
  OMEGABOUND_KERNEL Real ReadLinked(int link, int offset) const {
    return Lane::Gather(model.state + offset, Link(link));
  }

  // The first `count` entries of what each block's link points to.
  OMEGABOUND_KERNEL void CopyLinked(int link, int count, Column<Lane> to) const {
    const double* from = model.state;
    const int* index = Link(link);
    for (int i = 0; i < count; ++i) to[i] = Lane::Gather(from + i, index);
  }

  OMEGABOUND_KERNEL const int* Link(int link) const {
    return model.links + batch.links + link * Lane::kStride + lane;
  }

  const Model& model;
  const Batch& batch;
  const BlockForm& form;
  int lane;
  Column<Lane> state;
  Column<Lane> logits;
  Column<Lane> scratch;
  Gang<Lane> gang;
};

// Calls `action` with the view that suits the batch's width.
template <class Lane, class Action>
OMEGABOUND_KERNEL void WithBlock(const Model& model, int batch, const Task& task,
                                 const Action& action) {
  if constexpr (Lane::kStride > 1) {
    if (model.batches[batch].lanes < Lane::kStride) {
      if (task.lane == 0) WithBlock<typename Lane::Narrower>(model, batch, task, action);
      return;
    }
  }
  action(Block<Lane>(model, batch, task));
}

enum class Normalizer { kWanted, kUnused };

// p_i = exp(z_i) / sum_j exp(z_j), for the logits z. Returns the normalizer log sum_j exp(z_j), so
// that log p_i = z_i - normalizer needs no logarithm of its own.
template <class Lane, class Workers = GangOfOne<Lane>>
OMEGABOUND_KERNEL typename Lane::Real Softmax(Column<Lane> logits, int count, Column<Lane> p,
                                              Normalizer normalizer = Normalizer::kWanted,
                                              const Workers& gang = {}) {
  using Real = typename Lane::Real;
  const Real least = Splat<Real>(kLeastLogit);
  if (count == 1) {  // An alpha whose splits are one mirrored pair.
    gang.Once([&] { p[0] = Splat<Real>(1); });
    return logits[0];
  }
  if (count == 2) {  // Most leaves: one exponential will do.
    const Real odds = Lane::Exp(Min(Max(logits[0] - logits[1], least), -least));
    gang.Once([&] {
      p[1] = 1 / (1 + odds);
      p[0] = odds * p[1];
    });
    if (normalizer == Normalizer::kUnused) return Real{};
    return Max(logits[1], logits[0] + least) - Lane::Log(p[1]);
  }
  const auto later_logit = [&](int i) { return logits[i + 1]; };
  const Real largest = gang.Greatest(count - 1, later_logit, logits[0]);
  const Real sum =
      gang.Sum(count, [&](int i) { return p[i] = Lane::Exp(Max(logits[i] - largest, least)); });
  const Real scale = 1 / sum;
  gang.ForEach(count, [&](int i) { p[i] *= scale; });
  return normalizer == Normalizer::kUnused ? Real{} : largest + Lane::Log(sum);
}

// The derivative of Softmax. From d_i = dF/dp_i, for the logits that start at index `first`:
//
//   gradient_i = p_i (d_i - sum_j p_j d_j)
//   metric_i   = 1 / (mass p_i + curvature_floor)
//
// A constant added to every d_i changes nothing, so callers leave such constants out. The metric is
// a guess: an entropy times `mass` has a curvature of about mass p_i in logit i.
template <class Lane, class Workers = GangOfOne<Lane>>
OMEGABOUND_KERNEL void SoftmaxGradient(const Adjoint& adjoint, int first, int count, Column<Lane> p,
                                       Column<Lane> derivative, typename Lane::Real mass,
                                       const Workers& gang = {}) {
  const auto mean = gang.Sum(count, [&](int i) { return p[i] * derivative[i]; });
  const Column<Lane> gradient{adjoint.gradient + first};
  gang.ForEach(count, [&](int i) {
    gradient[i] = p[i] * (derivative[i] - mean);
    Lane::StoreInverse(mass * p[i] + adjoint.curvature_floor,
                       adjoint.metric + first + i * Lane::kStride);
  });
}

}  // namespace omegabound::kernels
