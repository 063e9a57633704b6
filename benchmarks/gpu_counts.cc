// What the default search would ask of a GPU, counted by running each of its threads on the host.
#include <algorithm>
#include <chrono>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <numeric>
#include <utility>
#include <vector>

#include "optimizer/devices/grid_device.h"
#include "optimizer/search/plan.h"
#include "optimizer/search/search.h"

namespace omegabound {
namespace {

constexpr int kRuns = 5;

struct Counts {
  double omega = 0;
  int steps = 0;
  int launches = 0;
  int copies = 0;
  std::vector<double> slowest_seconds;  // For each launch, or phase of one.
};

class Stopwatch {
 public:
  // The seconds since the last call, less those that reading the clock takes.
  double Lap() {
    static const double kReading = [] {
      Stopwatch watch;
      double least = HUGE_VAL;
      for (int i = 0; i < 1000; ++i) least = std::min(least, watch.WholeLap());
      return least;
    }();
    return std::max(WholeLap() - kReading, 0.0);
  }

 private:
  double WholeLap() {
    const auto start = std::exchange(last_, std::chrono::steady_clock::now());
    return std::chrono::duration<double>(last_ - start).count();
  }

  std::chrono::steady_clock::time_point last_ = std::chrono::steady_clock::now();
};

// Runs each thread in turn.
template <class Body>
double Slowest(const Body& body, int threads) {
  double slowest = 0;
  Stopwatch watch;
  for (int thread = 0; thread < threads; ++thread) {
    body(thread);
    slowest = std::max(slowest, watch.Lap());
  }
  return slowest;
}

// The slowest thread between each two barriers, and what all threads do alike, once.
struct TimedGang {
  static constexpr int kCount = kThreadsPerBlock;

  template <class Work>
  static void Run(const Work& work) {
    seconds += common.Lap();
    seconds += Slowest(work, kCount);
    common.Lap();
  }

  template <class Body>
  static double Time(const Body& body, int gang) {
    seconds = 0;
    common.Lap();
    body.template RunGang<TimedGang>(gang);
    return seconds + common.Lap();
  }

  static inline Stopwatch common;
  static inline double seconds = 0;
};

class CountingRuntime {
 public:
  explicit CountingRuntime(Counts& counts) : counts_(&counts) {}

  static std::string Name() { return "counted GPU"; }
  static void* Allocate(size_t bytes) { return std::calloc(bytes, 1); }
  static void Free(void* memory) noexcept { std::free(memory); }

  void Upload(void* to, const void* from, size_t bytes) {
    ++counts_->copies;
    std::memcpy(to, from, bytes);
  }
  void Download(void* to, const void* from, size_t bytes) { Upload(to, from, bytes); }

  template <class Body>
  void Launch(const Body& body, int blocks, int threads) {
    ++counts_->launches;
    Time(body, blocks * threads);
  }

  template <class Body>
  void LaunchGangs(const Body& body, int other_blocks) {
    Launch(body.rest, other_blocks, kThreadsPerBlock);
    double& slowest = counts_->slowest_seconds.back();
    for (int gang = 0; gang < body.Gangs(); ++gang) {
      slowest = std::max(slowest, TimedGang::Time(body, gang));
    }
  }

  template <class Phases>
  void LaunchPhases(const Phases& phases) {
    ++counts_->launches;
    for (int phase = 0; phase < phases.count; ++phase) {
      Time([&](int thread) { phases(phase, thread); }, Phases::kThreads);
    }
  }

 private:
  template <class Body>
  void Time(const Body& body, int threads) {
    counts_->slowest_seconds.push_back(Slowest(body, threads));
  }

  Counts* counts_;
};

Counts CountDefaultSearch() {
  const Program program = RequestedProgram({});
  SearchRecord plan;
  plan.recipe = DefaultRecipe(program, false);
  Counts counts;
  GridDevice<CountingRuntime> device{CountingRuntime(counts)};
  SearchControl control;
  control.on_step = [&](const auto& /*progress*/) { return ++counts.steps > 0; };
  counts.omega = RunSearch(device, FreshPoint(program, plan), plan, control).omega;
  return counts;
}

}  // namespace
}  // namespace omegabound

int main() {
  omegabound::Counts counts = omegabound::CountDefaultSearch();
  // Every run makes the same launches. The least time of each leaves out the host's interruptions.
  std::vector<double>& least = counts.slowest_seconds;
  for (int run = 1; run < omegabound::kRuns; ++run) {
    const std::vector<double> again = omegabound::CountDefaultSearch().slowest_seconds;
    for (size_t i = 0; i < least.size(); ++i) least[i] = std::min(least[i], again.at(i));
  }
  std::printf(R"({"omega": %.10f, "steps": %d, "launches": %d, "blocking copies": %d, )"
              R"("seconds of the slowest threads": %.4f})"
              "\n",
              counts.omega, counts.steps, counts.launches, counts.copies,
              std::accumulate(least.begin(), least.end(), 0.0));
}
