#include "optimizer/devices/cpu_device.h"

#include <omp.h>

#include <algorithm>
#include <cstring>
#include <new>
#include <optional>

#include "absl/strings/str_cat.h"

#ifdef __SSE__
#include <xmmintrin.h>
#endif

namespace omegabound {
namespace {

constexpr size_t kAlignment = 64;
// In nanoseconds: the least work that repays waking a thread.
constexpr int64_t kWorkPerThread = 3000;
constexpr int kRangesPerThread = 16;

// Dead blocks have gradients that underflow, and some processors take a hundred cycles over each.
class FlushDenormals {
#ifdef __SSE__
 public:
  FlushDenormals() { _mm_setcsr(saved_ | kFlushToZero | kDenormalsAreZero); }
  ~FlushDenormals() { _mm_setcsr(saved_); }

 private:
  static constexpr unsigned kFlushToZero = 0x8000;
  static constexpr unsigned kDenormalsAreZero = 0x40;
  unsigned saved_ = _mm_getcsr();
#endif
};

class CpuDevice final : public Device {
 public:
  CpuDevice(const CpuKernels& kernels, int threads) : kernels_(kernels), threads_(threads) {}

  std::string Name() const override {
    return absl::StrCat(kernels_.name, ", ", threads_, threads_ == 1 ? " thread" : " threads");
  }
  int Lanes() const override { return kernels_.lanes; }
  int ThreadsPerItem() const override { return 1; }

  void* Allocate(size_t bytes) override {
    return std::memset(::operator new (bytes, std::align_val_t{kAlignment}), 0, bytes);
  }
  void Free(void* memory) noexcept override {
    ::operator delete (memory, std::align_val_t{kAlignment});
  }
  void Upload(void* to, const void* from, size_t bytes) override { std::memcpy(to, from, bytes); }
  void Download(void* to, const void* from, size_t bytes) override { std::memcpy(to, from, bytes); }

  void Run(const kernels::Kernel& kernel, const Launch& launch) override {
    ReserveScratch(launch.scratch);
    const int64_t worth_waking = int64_t{launch.items} * launch.cost / kWorkPerThread;
    const int threads = static_cast<int>(std::min<int64_t>({threads_, launch.items, worth_waking}));
    if (threads <= 1) {
      [[maybe_unused]] const FlushDenormals flush;
      kernels_.run(kernel, 0, launch.items, scratch_->data());
      return;
    }
    const int64_t ranges = std::min(launch.items, threads * kRangesPerThread);
#pragma omp parallel num_threads(threads)
    {
      [[maybe_unused]] const FlushDenormals flush;
      double* scratch = scratch_->data() + scratch_per_thread_ * omp_get_thread_num();
#pragma omp for schedule(static, 1) nowait
      for (int64_t range = 0; range < ranges; ++range) {
        kernels_.run(kernel, static_cast<int>(launch.items * range / ranges),
                     static_cast<int>(launch.items * (range + 1) / ranges), scratch);
      }
    }
  }

 private:
  void ReserveScratch(size_t entries) {
    const size_t needed = (entries * kernels_.lanes / kAlignment + 2) * kAlignment;
    if (needed <= scratch_per_thread_) return;
    scratch_.emplace(*this, needed * threads_);
    scratch_per_thread_ = needed;
  }

  CpuKernels kernels_;
  int threads_;
  size_t scratch_per_thread_ = 0;
  std::optional<DeviceArray<double>> scratch_;
};

}  // namespace

CpuKernels BestKernels() {
#ifdef __x86_64__
  if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) return Avx2Kernels();
#endif
  return PortableKernels();
}

std::unique_ptr<Device> MakeCpuDevice(const CpuKernels& kernels, int threads) {
  return std::make_unique<CpuDevice>(kernels, threads > 0 ? threads : omp_get_max_threads());
}

}  // namespace omegabound
