// The CUDA back end, but for the calls into the driver: memory, the grid, and who runs which item.
//
// A Runtime gives Name, Allocate, Free, Upload, Download and Launch(body, blocks, threads). The
// real one is in cuda_device.cu; the tests have one that runs each thread on the host.
#pragma once

#include <algorithm>
#include <optional>
#include <utility>

#include "optimizer/devices/device.h"

namespace omegabound {

// Eight doubles fill two 32-byte sectors, so a batch's loads coalesce. A whole warp would waste
// memory on padding: the largest blocks come only six to a shape.
using GridLane = kernels::OneLane<8>;

// What one thread of the grid does. A team of threads strides over the items with its own scratch.
template <class Kernel>
struct GridBody {
  static constexpr int kTeam = Kernel::kLanes ? GridLane::kThreads : 1;

  OMEGABOUND_KERNEL void operator()(int thread) const {
    const int team = thread / kTeam;
    if (team >= teams) return;
    for (int item = team; item < items; item += teams) {
      kernel.template Run<GridLane>({item, thread % kTeam, scratch + scratch_per_team * team});
    }
  }

  Kernel kernel;
  int items;
  int teams;
  size_t scratch_per_team;
  double* scratch;
};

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
  void Free(void* memory) noexcept override { runtime_.Free(memory); }
  void Upload(void* to, const void* from, size_t bytes) override {
    runtime_.Upload(to, from, bytes);
  }
  void Download(void* to, const void* from, size_t bytes) override {
    runtime_.Download(to, from, bytes);
  }

  void Run(const kernels::Kernel& kernel, const Launch& launch) override {
    if (launch.items == 0) return;  // An empty grid is an error to CUDA.
    std::visit([&](const auto& chosen) { this->RunGrid(chosen, launch); }, kernel);
  }

 private:
  template <class Kernel>
  void RunGrid(const Kernel& kernel, const Launch& launch) {
    constexpr int kTeam = GridBody<Kernel>::kTeam;
    const size_t per_team = static_cast<size_t>(std::max(launch.scratch, 1)) * kTeam;
    const size_t teams = std::clamp<size_t>(scratch_limit_ / per_team, 1, launch.items);
    if (teams * per_team > scratch_size_) {
      scratch_size_ = 0;
      scratch_.emplace(*this, teams * per_team);
      scratch_size_ = teams * per_team;
    }
    const GridBody<Kernel> body{kernel, launch.items, static_cast<int>(teams), per_team,
                                scratch_->data()};
    runtime_.Launch(body, (body.teams * kTeam + kThreadsPerBlock - 1) / kThreadsPerBlock,
                    kThreadsPerBlock);
  }

  Runtime runtime_;
  size_t scratch_limit_;
  size_t scratch_size_ = 0;
  std::optional<DeviceArray<double>> scratch_;
};

}  // namespace omegabound
