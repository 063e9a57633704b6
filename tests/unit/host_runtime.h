// A runtime for GridDevice that runs each GPU thread on the host, in a shuffled order. It covers
// GridDevice where there is no nvcc. A thread runs to its end, and a gang is one thread, so gangs
// and most races are left to the tests on the PTX interpreter.
//
// Memory is locked outside launches and copies, so host code that follows a device pointer crashes
// as it would beside a real GPU; so does a read past an array's last page.
#pragma once

#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <cstring>
#include <map>
#include <numeric>
#include <random>
#include <stdexcept>
#include <string>
#include <vector>

#include "optimizer/devices/grid_device.h"

namespace omegabound {

class HostRuntime {
 public:
  struct Log {
    size_t bytes_over_bus = 0;
    int copies = 0;
    int launches = 0;
    double corruption = 0;  // Relative; added to every double that comes back.
  };

  HostRuntime(uint64_t seed, Log& log) : random_(seed), log_(&log) {}

  static std::string Name() { return "simulated GPU"; }

  void* Allocate(size_t bytes) {
    const size_t page = sysconf(_SC_PAGESIZE);
    const size_t aligned = (bytes + 7) / 8 * 8;
    const size_t size = (aligned + page - 1) / page * page;
    void* pages = mmap(nullptr, size + page, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (pages == MAP_FAILED) throw std::bad_alloc();  // NOLINT(performance-no-int-to-ptr)
    void* memory = static_cast<char*>(pages) + size - aligned;
    mappings_[memory] = {pages, size};
    return memory;
  }

  void Free(void* memory) noexcept {
    const auto [pages, size] = mappings_.extract(memory).mapped();
    munmap(pages, size + sysconf(_SC_PAGESIZE));
  }

  void Upload(void* to, const void* from, size_t bytes) {
    Protect(PROT_READ | PROT_WRITE);
    std::memcpy(to, from, bytes);
    Protect(PROT_NONE);
    log_->bytes_over_bus += bytes;
    ++log_->copies;
  }

  void Download(void* to, const void* from, size_t bytes) {
    Upload(to, from, bytes);
    for (size_t i = 0; log_->corruption != 0 && i < bytes / sizeof(double); ++i) {
      static_cast<double*>(to)[i] *= 1 + log_->corruption;
    }
  }

  template <class Body>
  void Launch(const Body& body, int blocks, int threads) {
    ++log_->launches;
    RunShuffled(body, blocks, threads);
  }

  template <class Body>
  void LaunchGangs(const Body& body, int /*threads*/) {
    ++log_->launches;
    RunShuffled([&](int gang) { body.template RunGang<kernels::OneThread>(gang); }, body.Lanes(),
                1);
  }

  template <class Phases>
  void LaunchPhases(const Phases& phases) {
    static_assert(std::is_trivially_copyable_v<Phases> && sizeof(Phases) <= 4096);
    ++log_->launches;
    for (int phase = 0; phase < phases.count; ++phase) {
      RunShuffled([&](int thread) { phases(phase, thread); }, 1, Phases::kThreads);
    }
  }

 private:
  template <class Body>
  void RunShuffled(const Body& body, int blocks, int threads) {
    static_assert(std::is_trivially_copyable_v<Body>, "a kernel's parameters are copied as bytes");
    if (blocks <= 0 || threads <= 0 || threads > 1024)
      throw std::logic_error("CUDA refuses this grid");
    std::vector<int> order(static_cast<size_t>(blocks) * threads);
    std::iota(order.begin(), order.end(), 0);
    std::shuffle(order.begin(), order.end(), random_);
    Protect(PROT_READ | PROT_WRITE);
    for (const int thread : order) body(thread);
    Protect(PROT_NONE);
  }

  void Protect(int access) const {
    for (const auto& [memory, mapping] : mappings_) mprotect(mapping.first, mapping.second, access);
  }

  std::mt19937_64 random_;
  Log* log_;
  std::map<void*, std::pair<void*, size_t>> mappings_;
};

}  // namespace omegabound
