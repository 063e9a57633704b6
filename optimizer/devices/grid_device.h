// The CUDA back end, but for the calls into the driver: memory, the grid, and who runs which item.
//
// A Runtime gives Name, Allocate, Free, Upload, Download, Launch(body, blocks, threads) and
// LaunchPhases(phases). The real one is in cuda_device.cu; the tests have one that runs each thread
// on the host.
#pragma once

#include <algorithm>
#include <cstring>
#include <optional>
#include <utility>

#include "optimizer/devices/device.h"
#include "optimizer/devices/grid_bodies.h"

namespace omegabound {

inline constexpr int kThreadsPerBlock = 64;

template <class Runtime>
class GridDevice final : public Device {
 public:
  // Fewer teams run at once where their scratch would pass `scratch_limit` doubles.
  explicit GridDevice(Runtime runtime, size_t scratch_limit = size_t{1} << 26)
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

  ~GridDevice() override { Forget(); }

 private:
  template <class Kernel>
  void RunGrid(const Kernel& kernel, const Launch& launch) {
    const size_t per_team = static_cast<size_t>(std::max(launch.scratch, 1)) * kTeamOf<Kernel>;
    const size_t teams = std::clamp<size_t>(scratch_limit_ / per_team, 1, launch.items);
    if (teams * per_team > scratch_size_) {
      Flush();
      scratch_size_ = 0;
      scratch_.emplace(*this, teams * per_team);
      scratch_size_ = teams * per_team;
    }
    const GridBody<Kernel> body{kernel, launch.items, static_cast<int>(teams), per_team,
                                scratch_->data()};
    const int threads = body.teams * kTeamOf<Kernel>;
    if constexpr (Phases::kTakes<Kernel>) {
      if (threads <= Phases::kThreads) {
        while (!waiting_.Add(body)) Flush();
        return;
      }
    }
    Flush();
    runtime_.Launch(body, (threads + kThreadsPerBlock - 1) / kThreadsPerBlock, kThreadsPerBlock);
  }

  void Flush() {
    if (waiting_.count == 0) return;
    runtime_.LaunchPhases(std::exchange(waiting_, {}));
    Forget();
  }

  void Forget() noexcept {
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
