// Runs long work with the GIL released, while Ctrl-C and warnings still get through.
#pragma once

#include <nanobind/nanobind.h>

#include <exception>
#include <string>
#include <utility>
#include <vector>

#include "common/failure.h"
#include "common/io/printable.h"
#include "common/work/watch.h"
#include "python/gil.h"

namespace omegabound::python {

class LongCall {
 public:
  // Python code that raises stops the work, and the exception is kept.
  template <class Callback>
  bool CallPython(const Callback& callback) {
    if (raised_) return false;
    const GilRetaken gil;
    try {
      StopIfExiting();
      return RunUsersCode(callback);
    } catch (const nanobind::python_error&) {
      // The callback's own calls of us have heartbeats too, so one may be kept already.
      if (!raised_) raised_ = std::current_exception();
      return false;
    }
  }

  Notify note() {
    return [this](const std::string& text) { notes_.push_back(Printable(text)); };
  }

  // If the work returns though Python has raised, the exception is left for Finish.
  template <class Work>
  auto Start(const Work& work) {
    try {
      const GilReleased no_gil;
      const Watch watch([this](const Activity&) { return CallPython(HandleSignals); });
      return work();
    } catch (const Stopped&) {
      Finish();
      Fail("stopped");
    }
  }

  void Finish() {
    // The exception is let go: Python could not collect a cycle that passed through this object.
    if (raised_) std::rethrow_exception(std::exchange(raised_, nullptr));
    for (const std::string& text : std::exchange(notes_, {})) {
      const auto warn = [&] {
        return PyErr_WarnEx(PyExc_UserWarning, text.c_str(), kCallersFrame);
      };
      if (RunUsersCode(warn) != 0) throw nanobind::python_error();
    }
  }

  template <class Work>
  auto Run(const Work& work) {
    auto result = Start(work);
    Finish();
    return result;
  }

 private:
  static constexpr int kCallersFrame = 2;  // Above the package's own.

  static bool HandleSignals() {
    if (PyErr_CheckSignals() != 0) throw nanobind::python_error();
    return true;
  }

  std::exception_ptr raised_;
  std::vector<std::string> notes_;
};

}  // namespace omegabound::python
