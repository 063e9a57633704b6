// What the default search would ask of a GPU, counted by running each of its threads on the host.
#include <algorithm>
#include <chrono>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <numeric>
#include <vector>

#include "optimizer/devices/grid_device.h"
#include "optimizer/search/plan.h"
#include "optimizer/search/search.h"

namespace omegabound {
namespace {

constexpr int kRuns = 3;

struct Counts {
  double omega = 0;
  int steps = 0;
  int launches = 0;
  int copies = 0;
  std::vector<double> slowest_seconds;  // For each stretch between barriers.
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
    std::chrono::duration<double> slowest{};
    auto start = std::chrono::steady_clock::now();
    for (int thread = 0; thread < threads; ++thread) {
      body(thread);
      const auto end = std::chrono::steady_clock::now();
      slowest = std::max<std::chrono::duration<double>>(slowest, end - start);
      start = end;
    }
    counts_->slowest_seconds.push_back(slowest.count());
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
              R"("seconds of the slowest threads": %.3f})"
              "\n",
              counts.omega, counts.steps, counts.launches, counts.copies,
              std::accumulate(least.begin(), least.end(), 0.0));
}
