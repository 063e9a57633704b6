#include <cstdlib>

#include "absl/strings/numbers.h"
#include "apps/evolve/cluster.h"

namespace omegabound {

// Asking MPI itself would start its daemons even for a run on one machine.
int LaunchedRanks() {
  for (const char* name : {"OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "SLURM_STEP_NUM_TASKS"}) {
    int ranks = 0;
    const char* value = std::getenv(name);
    if (value != nullptr && absl::SimpleAtoi(value, &ranks)) return ranks;
  }
  return 1;
}

}  // namespace omegabound
