#include "python/gil.h"

#include <pthread.h>

#include <chrono>
#include <new>
#include <optional>
#include <thread>
#include <utility>

#include "python/bindings.h"

namespace omegabound::python {
namespace {

// The GIL guards these two.
int threads_without_gil = 0;
std::optional<std::thread::id> exiting_thread;

// What this thread needs to take the GIL back. Null while it has the GIL.
thread_local PyThreadState* released_state = nullptr;

bool AnotherThreadIsExiting() {
  return exiting_thread.has_value() && exiting_thread != std::this_thread::get_id();
}

void ReleaseGil() {
  if (AnotherThreadIsExiting()) return;
  ++threads_without_gil;
  released_state = PyEval_SaveThread();
}

void RetakeGil() {
  if (released_state == nullptr) return;
  PyEval_RestoreThread(std::exchange(released_state, nullptr));
  --threads_without_gil;
}

// Each thread sees the exit at its next heartbeat. Ctrl-C ends the wait.
void StopOtherThreads() {
  exiting_thread = std::this_thread::get_id();
  while (threads_without_gil > 0) {
    if (PyErr_CheckSignals() != 0) throw nb::python_error();
    const GilReleased no_gil;
    std::this_thread::sleep_for(std::chrono::milliseconds(1));
  }
}

// The child of a fork has only the thread that forked, which held the GIL.
void ForgetOtherThreads() { threads_without_gil = 0; }

}  // namespace

void PrepareForExitAndFork() {
  nb::module_::import_("atexit").attr("register")(nb::cpp_function(StopOtherThreads));
  if (pthread_atfork(nullptr, nullptr, ForgetOtherThreads) != 0) throw std::bad_alloc();
}

void StopIfExiting() {
  if (!AnotherThreadIsExiting()) return;
  PyErr_SetNone(PyExc_SystemExit);  // It ends a thread without a traceback.
  throw nb::python_error();
}

GilReleased::GilReleased() {
  StopIfExiting();
  ReleaseGil();
}

GilReleased::~GilReleased() { RetakeGil(); }

GilRetaken::GilRetaken() { RetakeGil(); }

GilRetaken::~GilRetaken() { ReleaseGil(); }

void SleepUntilProcessEnds() {
  while (true) std::this_thread::sleep_for(std::chrono::hours(1));
}

}  // namespace omegabound::python
