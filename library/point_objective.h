// Omega and its gradient as a function of unconstrained logits, for descents other than ours.
#pragma once

#include <memory>
#include <span>
#include <vector>

#include "solution/solution.h"

namespace omegabound::library {

// Lays the point out once. Not for two threads at a time.
class PointObjective {
 public:
  enum class Path {
    kFast,      // The search's own. The order of the logits depends on the processor.
    kPortable,  // Scalar and precise, with one order on every machine.
  };

  struct Value {
    double omega;  // Infinite, with a gradient of 0, where the logits give no bound.
    double e_total;
    double m_total;
  };

  PointObjective(const Solution& point, Path path, int threads = 0);
  ~PointObjective();

  // Those of the point that it was built from.
  const std::vector<double>& logits() const;

  // `gradient` is as long as the logits. At a tie it is along one of the least branches.
  //
  // With a `smoothing` above 0, in bits, each minimum blends the branches that are within about
  // that much of the least. Omega and its gradient are then those of a smooth function, which lies
  // a little below the true one. E_total and M_total stay the true ones.
  Value Evaluate(std::span<const double> logits, double* gradient, double smoothing = 0);
  Solution PointAt(std::span<const double> logits) const;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace omegabound::library
