// Newton steps on the ties of the minima. What smoothing leaves between the branches of a minimum
// costs Omega in first order, while closing the gap costs only in second.
#pragma once

#include "optimizer/descent/iterate.h"

namespace omegabound {

class Balance final : public Method {
 public:
  explicit Balance(Iterate& iterate) : iterate_(iterate) {}

  bool Step(double progress) override;

 private:
  Iterate& iterate_;
};

}  // namespace omegabound
