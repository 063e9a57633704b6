#pragma once

#include <mpfr.h>

namespace omegabound {

// MPFR keeps constants for each thread that calls it, and would leak them when that thread ends.
inline void FreeMpfrCacheAtThreadExit() {
  struct Guard {
    ~Guard() { mpfr_free_cache2(MPFR_FREE_LOCAL_CACHE); }
  };
  thread_local const Guard guard;
}

}  // namespace omegabound
