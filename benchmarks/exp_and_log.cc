// Counts an evaluation's calls of exp and log, and times those calls alone at their peak rate.
// The linker sends every call through the counters here.
#include <array>
#include <chrono>
#include <iostream>

#include "benchmarks/workload.h"
#include "common/io/json_writer.h"
#include "optimizer/devices/cpu_device.h"

namespace {

using Double4 = double __attribute__((vector_size(32)));

std::array<int64_t, 4> calls;

template <class Real>
double PeakSeconds(Real (*function)(Real)) {
  constexpr int kCalls = 20'000;
  double best = HUGE_VAL;
  for (int repeat = 0; repeat < 200; ++repeat) {
    const auto start = std::chrono::steady_clock::now();
    for (int i = 1; i <= kCalls; ++i) {
      const Real result = function(i * 1e-4 - Real{});
      asm volatile("" : : "x"(result));
    }
    best = std::min(
        best, std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count());
  }
  return best / kCalls;
}

}  // namespace

extern "C" {
Double4 __real__ZGVdN4v_exp(Double4 x);
Double4 __real__ZGVdN4v_log(Double4 x);
double __real_exp(double x);
double __real_log(double x);
Double4 __wrap__ZGVdN4v_exp(Double4 x) { return ++calls[0], __real__ZGVdN4v_exp(x); }
Double4 __wrap__ZGVdN4v_log(Double4 x) { return ++calls[1], __real__ZGVdN4v_log(x); }
double __wrap_exp(double x) { return ++calls[2], __real_exp(x); }
double __wrap_log(double x) { return ++calls[3], __real_log(x); }
}

int main() {
  using namespace omegabound;
  const std::unique_ptr<Device> device = MakeCpuDevice(Avx2Kernels(), 1);
  Workload workload(*device, Axes::kAll, Words::kOrbits, Sharing::kParent);
  calls = {};
  workload.Step();
  const std::array<double, 4> seconds = {PeakSeconds(__real__ZGVdN4v_exp),
                                         PeakSeconds(__real__ZGVdN4v_log), PeakSeconds(__real_exp),
                                         PeakSeconds(__real_log)};
  std::cout
      << JsonObject().Add("calls", JsonNumbers(calls)).Add("seconds", JsonNumbers(seconds)).Text()
      << "\n";
}
