// Takes the place of mpi_cluster.cc in a build without MPI.
#include "apps/evolve/cluster.h"
#include "common/failure.h"

namespace omegabound {

std::unique_ptr<Cluster> Cluster::Join() {
  if (LaunchedRanks() > 1) Fail("this build has no MPI; install libopenmpi-dev and build again");
  return nullptr;
}

}  // namespace omegabound
