// Puts off the signals that would end the process while it has a half-made file to clean up.
#pragma once

namespace omegabound {

// While one lives on any thread, a SIGINT, SIGTERM or SIGHUP that the program neither catches nor
// ignores is only recorded. It ends the process when the last of them goes.
//
// A signal mask would not do. It covers one thread, and the system hands a signal to any other,
// including those of Python, of MPI, or of the program that calls us.
class DeferredSignals {
 public:
  DeferredSignals();
  DeferredSignals(const DeferredSignals&) = delete;
  DeferredSignals& operator=(const DeferredSignals&) = delete;
  ~DeferredSignals();
};

}  // namespace omegabound
