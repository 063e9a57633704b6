// Counts the exponentials and logarithms that an evaluation needs, and times those alone at their
// peak rate: the kernels' own, and glibc's. The linker sends the scalar path's calls through here.
#include <array>
#include <iostream>

#include "benchmarks/workload.h"
#include "common/io/json_writer.h"
#include "common/work/stopwatch.h"
#include "optimizer/devices/cpu_device.h"
#include "optimizer/kernels/vector_lanes.h"

namespace {

using omegabound::kernels::Double4;

std::array<int64_t, 2> calls;

// For one number.
template <Double4 (*function)(Double4)>
double PeakSeconds() {
  std::array<Double4, 256> values{};
  double best = HUGE_VAL;
  for (int repeat = 0; repeat < 20'000; ++repeat) {
    for (size_t i = 0; i < values.size(); ++i)
      values[i] = 0.5 + 0.01 * static_cast<double>(i) - Double4{};
    asm volatile("" : : "r"(values.data()) : "memory");
    const omegabound::Stopwatch stopwatch;
    for (Double4& value : values) value = function(value);
    asm volatile("" : : "r"(values.data()) : "memory");
    best = std::min(best, stopwatch.Seconds());
  }
  return best / (4 * values.size());
}

}  // namespace

extern "C" {
Double4 _ZGVdN4v_exp(Double4 x);
Double4 _ZGVdN4v_log(Double4 x);
double __real_exp(double x);
double __real_log(double x);
double __wrap_exp(double x) { return ++calls[0], __real_exp(x); }
double __wrap_log(double x) { return ++calls[1], __real_log(x); }
}

int main() {
  using namespace omegabound;
  using Math = kernels::VectorMath<Double4>;
  const std::unique_ptr<Device> device = MakeCpuDevice(ScalarKernels(), 1);
  Workload workload(*device, Axes::kAll, Words::kOrbits, Sharing::kParent);
  calls = {};
  workload.Step();
  const std::array ours = {PeakSeconds<Math::Exp>(), PeakSeconds<Math::Log>()};
  const std::array glibc = {PeakSeconds<_ZGVdN4v_exp>(), PeakSeconds<_ZGVdN4v_log>()};
  std::cout << JsonObject()
                   .Add("calls", JsonNumbers(calls))
                   .Add("ours", JsonNumbers(ours))
                   .Add("libmvec", JsonNumbers(glibc))
                   .Text()
            << "\n";
}
