#include "optimizer/devices/cpu_device.h"

#include <omp.h>
#include <sys/mman.h>

#include <algorithm>
#include <cstdlib>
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
// A step takes a millisecond or so, too little to share out further.
constexpr int kMostDefaultThreads = 8;
constexpr size_t kHugePage = size_t{1} << 21;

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
    // The sweeps hop across megabytes, and with small pages would wait on the TLB.
    const size_t alignment = bytes >= kHugePage / 4 ? kHugePage : kAlignment;
    const size_t rounded = (bytes / alignment + 1) * alignment;
    void* memory = std::aligned_alloc(alignment, rounded);
    if (memory == nullptr) throw std::bad_alloc();
    if (alignment == kHugePage) madvise(memory, rounded, MADV_HUGEPAGE);
    return std::memset(memory, 0, bytes);
  }
  void Free(void* memory) noexcept override { std::free(memory); }
  void Upload(void* to, const void* from, size_t bytes) override { std::memcpy(to, from, bytes); }
  void Download(void* to, const void* from, size_t bytes) override { std::memcpy(to, from, bytes); }

  void Run(const kernels::Kernel& kernel, const Launch& launch) override {
    ReserveScratch(launch.scratch);
    if (threads_ == 1 || launch.items == 1 || launch.shards == 1) {
      RunShare(kernel, launch, 0, 1);
      return;
    }
#pragma omp parallel num_threads(threads_)
    RunShare(kernel, launch, omp_get_thread_num(), omp_get_num_threads());
  }

 private:
  // With the shards laid end to end, each thread takes an equal length.
  void RunShare(const kernels::Kernel& kernel, const Launch& launch, int thread, int threads) {
    [[maybe_unused]] const FlushDenormals flush;
    double* scratch = scratch_->data() + scratch_per_thread_ * thread;
    const Segment whole = {{0, launch.items}, 0};
    for (const Segment& segment :
         launch.segments.empty() ? std::span(&whole, 1) : launch.segments) {
      const auto start_of = [&](int t) {
        const int64_t into = std::clamp(t * launch.shards - segment.shard * threads, 0, threads);
        return segment.items.first + static_cast<int>(segment.items.count * into / threads);
      };
      kernels_.run(kernel, start_of(thread), start_of(thread + 1), scratch);
    }
  }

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
  return std::make_unique<CpuDevice>(
      kernels, threads > 0 ? threads : std::min(omp_get_max_threads(), kMostDefaultThreads));
}

}  // namespace omegabound
