// The descent's passes over whole vectors. Each fuses an update with the sums that come next,
// since these passes are bound by memory; for the same reason the history is in single precision.
#pragma once

#include "optimizer/kernels/lanes.h"

namespace omegabound::kernels {

// Vectors are padded to a whole number of chunks.
inline constexpr int kChunk = 512;
inline constexpr int kSumsPerPass = 2;

// A pass gives `Apply(i, a, b)`, which updates entry i and adds to two sums of type `Sum`. It is
// taken by value, so that the compiler need not fear that its stores change the pointers.
template <class Lane, class Pass>
OMEGABOUND_KERNEL void OverChunk(const Pass pass, const Task& task, double* sums = nullptr) {
  const ptrdiff_t first = ptrdiff_t{task.item} * kChunk + task.lane;
  typename Pass::Sum a = 0;
  typename Pass::Sum b = 0;
#ifndef __CUDACC__
#pragma omp simd reduction(+ : a, b)
#endif
  for (ptrdiff_t i = 0; i < kChunk; i += Lane::kThreads) pass.Apply(first + i, a, b);
  if (sums == nullptr) return;
  sums[task.lane] = static_cast<double>(a);
  sums[task.lane + Lane::kThreads] = static_cast<double>(b);
}

template <class Pass>
struct OverVectors {
  static constexpr bool kLanes = true;

  template <class Lane>
  OMEGABOUND_KERNEL void Run(const Task& task) const {
    OverChunk<Lane>(pass, task, partial + ptrdiff_t{task.item} * kSumsPerPass * Lane::kThreads);
  }

  Pass pass;
  double* partial;
};

// to = from + scale * direction, each entry's change clipped. Sums the slope along that change.
struct TakeStep {
  using Sum = double;
  OMEGABOUND_KERNEL void Apply(ptrdiff_t i, Sum& slope, Sum& /*unused*/) const {
    const double change = Min(Max(scale * static_cast<double>(direction[i]), -limit), limit);
    to[i] = from[i] + change;
    slope += change * gradient[i];
  }

  const double* from;
  const float* direction;
  const double* gradient;
  double scale;
  double limit;
  double* to;
};

// Stores the changes s of the point and y of the gradient. Sums s . y and y . metric y.
struct RememberPair {
  using Sum = double;
  OMEGABOUND_KERNEL void Apply(ptrdiff_t i, Sum& s_y, Sum& y_metric_y) const {
    const double step = point[i] - last_point[i];
    const double change = gradient[i] - last_gradient[i];
    s[i] = static_cast<float>(step);
    y[i] = static_cast<float>(change);
    s_y += step * change;
    y_metric_y += change * change * static_cast<double>(metric[i]);
  }

  const double* point;
  const double* last_point;
  const double* gradient;
  const double* last_gradient;
  const float* metric;
  float* s;
  float* y;
};

struct Negate {
  using Sum = float;
  OMEGABOUND_KERNEL void Apply(ptrdiff_t i, Sum& /*unused*/, Sum& /*unused*/) const {
    direction[i] = static_cast<float>(-gradient[i]);
  }

  const double* gradient;
  float* direction;
};

struct AddToDirection {
  using Sum = float;
  OMEGABOUND_KERNEL void Apply(ptrdiff_t i, Sum& /*unused*/, Sum& /*unused*/) const {
    direction[i] += scale * term[i];
  }

  const float* term;
  float scale;
  float* direction;
};

struct ApplyMetric {
  using Sum = float;
  OMEGABOUND_KERNEL void Apply(ptrdiff_t i, Sum& /*unused*/, Sum& /*unused*/) const {
    direction[i] *= scale * metric[i];
  }

  const float* metric;
  float scale;
  float* direction;
};

struct Precondition {
  using Sum = float;
  OMEGABOUND_KERNEL void Apply(ptrdiff_t i, Sum& /*unused*/, Sum& /*unused*/) const {
    direction[i] = scale * static_cast<float>(gradient[i]) * metric[i];
  }

  const double* gradient;
  const float* metric;
  float scale;
  float* direction;
};

template <class Number>
struct Dot {
  using Sum = Number;
  OMEGABOUND_KERNEL void Apply(ptrdiff_t i, Sum& dot, Sum& /*unused*/) const {
    dot += vector[i] * static_cast<Number>(direction[i]);
  }

  const Number* vector;
  const float* direction;
};

// Kingma and Ba, "Adam: A Method for Stochastic Optimization", with the bias folded into `rate`.
struct AdamStep {
  using Sum = double;
  OMEGABOUND_KERNEL void Apply(ptrdiff_t i, Sum& /*unused*/, Sum& /*unused*/) const {
    mean[i] += (1 - beta1) * (gradient[i] - mean[i]);
    square[i] += (1 - beta2) * (gradient[i] * gradient[i] - square[i]);
    point[i] -= rate * mean[i] / (sqrt(square[i]) + epsilon);
  }

  const double* gradient;
  double rate;
  double beta1;
  double beta2;
  double epsilon;
  double* mean;
  double* square;
  double* point;
};

// Sums the entries too, which tells whether all are finite.
struct CopyVector {
  using Sum = double;
  OMEGABOUND_KERNEL void Apply(ptrdiff_t i, Sum& sum, Sum& /*unused*/) const {
    sum += to[i] = from[i];
  }

  const double* from;
  double* to;
};

}  // namespace omegabound::kernels
