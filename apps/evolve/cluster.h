// The ranks that mpirun started, if it did. Rank 0 keeps the folder; the others only run children.
#pragma once

#include <memory>

#include "library/evolution/workers.h"

namespace omegabound {

class Cluster {
 public:
  // Nothing, unless this process is one of several ranks.
  static std::unique_ptr<Cluster> Join();
  // On rank 0, dismisses the others.
  virtual ~Cluster() = default;

  virtual bool IsCoordinator() const = 0;
  // On rank 0.
  virtual library::Workers& workers() = 0;
  // On the other ranks: runs jobs until it is dismissed. A signal to one rank stops them all.
  virtual void Serve() = 0;
};

// How many ranks the launcher says that there are; 1 without a launcher.
int LaunchedRanks();

}  // namespace omegabound
