// Where the kernels run. The evaluator and the descent are written once, against this.
#pragma once

#include <cstddef>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "optimizer/devices/segment.h"
#include "optimizer/kernels/kernel.h"

namespace omegabound {

struct Launch {
  int items = 0;
  int scratch = 0;  // Entries for each lane of an item.
  int shards = 1;   // Work in one shard is too small to repay waking threads.
  std::span<const Segment> segments = {};  // If there are any, they cover the items.
  int gang = 1;  // How many threads of a GPU should share each block, node or sum.
};

class Device {
 public:
  virtual ~Device() = default;

  virtual std::string Name() const = 0;
  // As kernels::BatchWidths, and the threads that share a batch.
  virtual int BatchWidths() const = 0;
  virtual int ThreadsPerItem() const = 0;

  // Zeroed, and aligned for any lane type. Only kernels and the two copies may touch it.
  virtual void* Allocate(size_t bytes) = 0;
  virtual void Free(void* memory) noexcept = 0;
  virtual void Upload(void* to, const void* from, size_t bytes) = 0;
  virtual void Download(void* to, const void* from, size_t bytes) = 0;

  // May return before the kernel has run, but whatever comes later sees its results.
  virtual void Run(const kernels::Kernel& kernel, const Launch& launch) = 0;
};

// An array in a device's memory. The device must outlive it.
template <class T>
class DeviceArray {
 public:
  DeviceArray(Device& device, size_t size)
      : data_(static_cast<T*>(device.Allocate(size * sizeof(T))), Release{&device}), size_(size) {}
  DeviceArray(Device& device, const std::vector<T>& values) : DeviceArray(device, values.size()) {
    Upload(values);
  }

  T* data() const { return data_.get(); }

  void Upload(const std::vector<T>& values) {
    if (size_ > 0) data_.get_deleter().device->Upload(data(), values.data(), size_ * sizeof(T));
  }
  std::vector<T> Download() const {
    std::vector<T> values(size_);
    if (size_ > 0) data_.get_deleter().device->Download(values.data(), data(), size_ * sizeof(T));
    return values;
  }

 private:
  struct Release {
    void operator()(T* memory) const { device->Free(memory); }
    Device* device;
  };

  std::unique_ptr<T, Release> data_;
  size_t size_;
};

}  // namespace omegabound
