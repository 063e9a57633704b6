// Lets go of Python's global lock (the GIL) and takes it back, in a way that survives an exit.
//
// Python does not wait for daemon threads when it exits, and that has two dangers:
//
//   1. It ends such a thread when the thread next asks for the GIL, by unwinding its stack. If that
//      passes through a C++ destructor or a catch (...), the process aborts.
//   2. The process then destroys our static tables, which the thread may still be reading.
//
// So we have an atexit function, which runs before either. It stops the work of all other threads
// with SystemExit, and waits until none of them is without the GIL. From then on they keep the GIL
// whenever they are in C++, so that Python cannot go on to exit under them.
//
// Use these in place of nanobind's gil_scoped_release and gil_scoped_acquire, and of its conversion
// of a Python function to a std::function, which has a gil_scoped_acquire inside.
#pragma once

#include <exception>

namespace omegabound::python {

// Once, when the module is imported.
void PrepareForExitAndFork();

// Raises SystemExit if another thread is exiting. Needs the GIL.
void StopIfExiting();

// While it lives, other Python threads may run. It begins with StopIfExiting.
class GilReleased {
 public:
  GilReleased();
  GilReleased(const GilReleased&) = delete;
  GilReleased& operator=(const GilReleased&) = delete;
  ~GilReleased();
};

// Inside a GilReleased, and on its thread: while it lives, this thread has the GIL again.
class GilRetaken {
 public:
  GilRetaken();
  GilRetaken(const GilRetaken&) = delete;
  GilRetaken& operator=(const GilRetaken&) = delete;
  ~GilRetaken();
};

[[noreturn]] void SleepUntilProcessEnds();

// For a call from C++ into the user's Python code. The exit cannot wait for that, since it might
// never return. So Python may still end the thread there, and we halt the unwinding before it
// reaches our frames. Python itself does the same from 3.14 on.
template <class Code>
auto RunUsersCode(const Code& code) {
  try {
    return code();
  } catch (...) {
    const bool thread_is_ending = std::current_exception() == nullptr;  // It is no C++ exception.
    if (thread_is_ending) SleepUntilProcessEnds();
    throw;
  }
}

}  // namespace omegabound::python
