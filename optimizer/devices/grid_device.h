// The CUDA back end, but for the calls into the driver: memory, the grid, and who runs which item.
//
// A Runtime gives Name, Allocate, Free, Upload, Download, Launch(body, blocks, threads),
// LaunchGangs(body, threads) and LaunchPhases(phases). The real one is in cuda_device.cu; the tests
// have one that runs each thread on the host.
#pragma once

#include <algorithm>
#include <cstring>
#include <optional>
#include <utility>

#include "optimizer/devices/cuda_device.h"
#include "optimizer/devices/device.h"
#include "optimizer/devices/grid_bodies.h"

namespace omegabound {

inline constexpr int kThreadsPerBlock = 64;

template <class Runtime>
class GridDevice final : public Device {
 public:
  // Fewer teams run at once where their scratch would pass `scratch_limit` doubles.
  explicit GridDevice(Runtime runtime, size_t scratch_limit = kDefaultScratchLimit)
      : runtime_(std::move(runtime)), scratch_limit_(scratch_limit) {}

  std::string Name() const override { return runtime_.Name(); }
  int BatchWidths() const override { return kernels::BatchWidths<GridLane>(); }
  int ThreadsPerItem() const override { return GridLane::kThreads; }

  void* Allocate(size_t bytes) override { return runtime_.Allocate(std::max<size_t>(bytes, 1)); }

  // Phases that wait may still need the memory, and launching them here could throw.
  void Free(void* memory) noexcept override {
    if (waiting_.count == 0) return runtime_.Free(memory);
    freed_.push_back(memory);
  }

  void Upload(void* to, const void* from, size_t bytes) override {
    Flush();
    if (bytes > StoreBody::kMostBytes) return runtime_.Upload(to, from, bytes);
    StoreBody body = {{}, static_cast<int>(bytes), static_cast<unsigned char*>(to)};
    std::memcpy(body.bytes, from, bytes);
    runtime_.Launch(body, 1, StoreBody::kThreads);
  }

  void Download(void* to, const void* from, size_t bytes) override {
    Flush();
    runtime_.Download(to, from, bytes);
  }

  void Run(const kernels::Kernel& kernel, const Launch& launch) override {
    if (launch.items == 0) return;  // An empty grid is an error to CUDA.
    std::visit([&](const auto& chosen) { this->RunGrid(chosen, launch); }, kernel);
  }

  ~GridDevice() override { DropWaiting(); }

 private:
  // In waves, each of as many items as there is scratch for.
  template <class Kernel>
  void RunGrid(const Kernel& kernel, const Launch& launch) {
    const int gang = kRunsInGangs<Kernel> ? launch.gang : 1;
    const size_t per_team =
        static_cast<size_t>(launch.scratch + kernels::GangScratch(gang)) * kTeamOf<Kernel>;
    const size_t room = per_team == 0 ? launch.items : scratch_limit_ / per_team;
    const auto teams = static_cast<int>(std::clamp<size_t>(room, 1, launch.items));
    double* scratch = Scratch(std::max<size_t>(per_team * teams, 1));
    for (int first = 0; first < launch.items; first += teams) {
      const kernels::Range items = {first, std::min(teams, launch.items - first)};
      RunWave(GridBody<Kernel>{kernel, items, per_team, scratch}, gang);
    }
  }

  template <class Kernel>
  void RunWave(const GridBody<Kernel>& body, int gang) {
    if constexpr (kRunsInGangs<Kernel>) {
      if (gang > 1) {
        Flush();
        return runtime_.LaunchGangs(body, gang);
      }
    }
    if constexpr (Phases::kTakes<Kernel>) {
      if (body.Lanes() <= Phases::kThreads) {
        while (!waiting_.Add(body)) Flush();
        return;
      }
    }
    Flush();
    runtime_.Launch(body, (body.Lanes() + kThreadsPerBlock - 1) / kThreadsPerBlock,
                    kThreadsPerBlock);
  }

  double* Scratch(size_t size) {
    if (size > scratch_size_) {
      Flush();
      scratch_size_ = 0;
      scratch_.emplace(*this, size);
      scratch_size_ = size;
    }
    return scratch_->data();
  }

  void Flush() {
    if (waiting_.count == 0) return;
    runtime_.LaunchPhases(std::exchange(waiting_, {}));
    DropWaiting();
  }

  void DropWaiting() noexcept {
    waiting_ = {};
    for (void* memory : freed_) runtime_.Free(memory);
    freed_.clear();
  }

  Runtime runtime_;
  Phases waiting_{};
  std::vector<void*> freed_;
  size_t scratch_limit_;
  size_t scratch_size_ = 0;
  std::optional<DeviceArray<double>> scratch_;
};

}  // namespace omegabound
