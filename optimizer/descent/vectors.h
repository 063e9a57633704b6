// Runs passes over vectors that stay in a device's memory. Only their sums come back.
#pragma once

#include <array>

#include "optimizer/devices/device.h"
#include "optimizer/model/layout.h"

namespace omegabound {

class Vectors {
 public:
  Vectors(Device& device, const Layout& layout)
      : device_(device),
        layout_(layout),
        chunks_(layout.logit_count / kernels::kChunk),
        partial_(MakePartial(kernels::kSumsPerPass)),
        rows_(device, std::vector<kernels::Range>{{0, chunks_}}),
        sums_(device, kernels::kSumsPerPass) {}

  template <class T>
  DeviceArray<T> Make() const {
    return DeviceArray<T>(device_, size_t{kernels::kChunk} * chunks_);
  }

  Device& device() const { return device_; }

  // Room for each chunk's share of this many sums.
  DeviceArray<double> MakePartial(int sums) const {
    return {device_, static_cast<size_t>(sums) * chunks_ * device_.ThreadsPerItem()};
  }

  // Once for each chunk.
  void Run(const kernels::Kernel& kernel) const {
    device_.Run(kernel, {chunks_, 0, layout_.shards, layout_.chunk_segments});
  }

  template <class Pass>
  kernels::OverVectors<Pass> Over(const Pass& pass) const {
    return {pass, partial_.data()};
  }

  template <class Pass>
  void Apply(const Pass& pass) const {
    Run(Over(pass));
  }

  // Both leave their totals in the device's memory.
  void AddUp(double* partial, int sums, double* totals) const {
    device_.Run(kernels::SumPartials{partial, rows_.data(), sums, device_.ThreadsPerItem(), totals},
                {.items = sums, .gang = kernels::SumPartials::GangFor(chunks_)});
  }
  void AddUpLast(double* totals) const { AddUp(partial_.data(), kernels::kSumsPerPass, totals); }

  template <class Pass>
  std::array<double, kernels::kSumsPerPass> Sum(const Pass& pass) const {
    Apply(pass);
    AddUpLast(sums_.data());
    std::array<double, kernels::kSumsPerPass> sums{};
    device_.Download(sums.data(), sums_.data(), sizeof(sums));
    return sums;
  }

 private:
  Device& device_;
  const Layout& layout_;
  int chunks_;
  DeviceArray<double> partial_;
  DeviceArray<kernels::Range> rows_;
  DeviceArray<double> sums_;
};

}  // namespace omegabound
