// SIGINT and SIGTERM as a request to save and stop.
#pragma once

namespace omegabound {

// Until then, and after ReleaseStopSignals, they end the program at once.
void CatchStopSignals();
void ReleaseStopSignals();

// The signal that came, or 0.
int StopSignal();

// The shell's convention, 128 plus the signal, so that a script around us stops too.
int ExitCodeAfterSignals();

}  // namespace omegabound
