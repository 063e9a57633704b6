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
        partial_(device, size_t{kernels::kSumsPerPass} * chunks_ * device.ThreadsPerItem()),
        rows_(device, std::vector<kernels::Range>{{0, chunks_}}),
        sums_(device, kernels::kSumsPerPass) {}

  template <class T>
  DeviceArray<T> Make() const {
    return DeviceArray<T>(device_, size_t{kernels::kChunk} * chunks_);
  }

  template <class Pass>
  void Apply(const Pass& pass) const {
    device_.Run(kernels::OverVectors<Pass>{pass, partial_.data()},
                {chunks_, 0, layout_.shards, layout_.chunk_segments});
  }

  template <class Pass>
  std::array<double, kernels::kSumsPerPass> Sum(const Pass& pass) const {
    Apply(pass);
    device_.Run(kernels::SumPartials{partial_.data(), rows_.data(), kernels::kSumsPerPass,
                                     device_.ThreadsPerItem(), sums_.data()},
                {kernels::kSumsPerPass});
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
