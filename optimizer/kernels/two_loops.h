// L-BFGS's two loops, in three passes over the vectors whatever the history's length. With g the
// gradient, D the diagonal metric and rho_i = 1 / (s_i . y_i), they compute
//
//   a_i       = -rho_i s_i . (-g + sum of a_j y_j over newer j)      SolveLoop, first
//   r         = gamma D (-g + sum_i a_i y_i)                         TurnDirection
//   b_i       = -a_i - rho_i y_i . (r + sum of b_j s_j over older j) SolveLoop, second
//   direction = r + sum_i b_i s_i                                    FinishDirection
//
// where gamma = (s . y) / (y . D y) for the newest pair. The products s_i . y_j are kept, so one
// pass gives all the other dot products of a loop. The scalars stay on the device, so that a step
// waits for it only to read Omega.
#pragma once

#include "optimizer/kernels/vector_algebra.h"

namespace omegabound::kernels {

// A change s of the point, and the change y of the gradient that came with it.
struct Pair {
  float* s;
  float* y;
};

// A ring of pairs. The newest has age 0.
struct History {
  OMEGABOUND_KERNEL int SlotOf(int age) const { return (newest + capacity - age) % capacity; }
  OMEGABOUND_KERNEL const Pair& Of(int age) const { return pairs[SlotOf(age)]; }
  // Known where the s is no newer than the y.
  OMEGABOUND_KERNEL double& SDotY(int s_age, int y_age) const {
    return s_dot_y[SlotOf(s_age) * capacity + SlotOf(y_age)];
  }
  // A pair that would make the update indefinite counts for nothing.
  OMEGABOUND_KERNEL double Rho(int age) const {
    return SDotY(age, age) > 0 ? 1 / SDotY(age, age) : 0;
  }

  // Where a task leaves the sums of one pair.
  template <class Lane>
  OMEGABOUND_KERNEL double* Partial(const Task& task, int age) const {
    return partial + (ptrdiff_t{task.item} * count + age) * kSumsPerPass * Lane::kThreads;
  }

  const Pair* pairs;
  int capacity;
  int count;
  int newest;
  double* s_dot_y;
  double* partial;
  double* sums;     // By age: the totals of `partial`.
  double* amounts;  // By age: a_i after the first loop, and b_i after the second.
  double* gamma;    // What scales the metric.
};

struct TwoDots {
  using Sum = float;
  OMEGABOUND_KERNEL void Apply(ptrdiff_t i, Sum& with_first, Sum& with_second) const {
    with_first += vector[i] * first[i];
    with_second += vector[i] * second[i];
  }

  const float* vector;
  const float* first;
  const float* second;
};

// Starts the direction as minus the gradient. Sums each s times that, and times the newest y.
struct StartDirection {
  static constexpr bool kLanes = true;

  template <class Lane>
  OMEGABOUND_KERNEL void Run(const Task& task) const {
    OverChunk<Lane>(Negate{gradient, direction}, task);
    for (int age = 0; age < history.count; ++age) {
      OverChunk<Lane>(TwoDots{history.Of(age).s, direction, history.Of(0).y}, task,
                      history.Partial<Lane>(task, age));
    }
  }

  History history;
  const double* gradient;
  float* direction;
};

// The scalars of either loop, from the sums of the pass before.
struct SolveLoop {
  static constexpr bool kLanes = false;

  template <class Lane>
  OMEGABOUND_KERNEL void Run(const Task& /*task*/) const {
    is_first ? FirstLoop() : SecondLoop();
  }

  OMEGABOUND_KERNEL double SumOf(int age, int which) const {
    return history.sums[age * kSumsPerPass + which];
  }

  OMEGABOUND_KERNEL void FirstLoop() const {
    const double s_y = remembered[0];
    const double y_metric_y = remembered[1];
    const bool usable = s_y > 0 && y_metric_y > 0;
    if (usable || history.count == 1) *history.gamma = usable ? s_y / y_metric_y : 1;
    for (int age = 0; age < history.count; ++age) {
      history.SDotY(age, 0) = age > 0 ? SumOf(age, 1) : usable ? s_y : 0;
      double dot = SumOf(age, 0);
      for (int newer = 0; newer < age; ++newer) {
        dot += history.amounts[newer] * history.SDotY(age, newer);
      }
      history.amounts[age] = -dot * history.Rho(age);
    }
  }

  OMEGABOUND_KERNEL void SecondLoop() const {
    for (int age = history.count - 1; age >= 0; --age) {
      double dot = SumOf(age, 0);
      for (int older = age + 1; older < history.count; ++older) {
        dot += history.amounts[older] * history.SDotY(older, age);
      }
      history.amounts[age] = -history.amounts[age] - dot * history.Rho(age);
    }
  }

  History history;
  const double* remembered;  // The sums of the newest pair's RememberPair.
  bool is_first;
};

// Adds the amounts of each y, and applies the metric. Sums each y times the result.
struct TurnDirection {
  static constexpr bool kLanes = true;

  template <class Lane>
  OMEGABOUND_KERNEL void Run(const Task& task) const {
    for (int age = 0; age < history.count; ++age) {
      const auto amount = static_cast<float>(history.amounts[age]);
      OverChunk<Lane>(AddToDirection{history.Of(age).y, amount, direction}, task);
    }
    OverChunk<Lane>(ApplyMetric{metric, static_cast<float>(*history.gamma), direction}, task);
    for (int age = 0; age < history.count; ++age) {
      OverChunk<Lane>(Dot<float>{history.Of(age).y, direction}, task,
                      history.Partial<Lane>(task, age));
    }
  }

  History history;
  const float* metric;
  float* direction;
};

// Adds the amounts of each s, and takes the first step of the line search.
struct FinishDirection {
  static constexpr bool kLanes = true;

  template <class Lane>
  OMEGABOUND_KERNEL void Run(const Task& task) const {
    for (int age = 0; age < history.count; ++age) {
      const auto amount = static_cast<float>(history.amounts[age]);
      OverChunk<Lane>(AddToDirection{history.Of(age).s, amount, direction}, task);
    }
    step.Run<Lane>(task);
  }

  History history;
  float* direction;
  OverVectors<TakeStep> step;
};

}  // namespace omegabound::kernels
