#include "optimizer/devices/cpu_device.h"

#include <sys/mman.h>

#include <algorithm>
#include <cstdlib>
#include <cstring>
#include <new>
#include <optional>
#include <tuple>

#include "absl/strings/str_cat.h"
#include "common/work/threads.h"
#include "optimizer/devices/thread_pool.h"
#include "optimizer/devices/work_shares.h"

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
  CpuDevice(const CpuKernels& kernels, int threads)
      : kernels_(kernels), threads_(threads), shares_(threads) {}
  ~CpuDevice() override { AbandonInheritedPool(); }

  std::string Name() const override {
    return absl::StrCat(kernels_.name, ", ", threads_, threads_ == 1 ? " thread" : " threads");
  }
  int BatchWidths() const override { return kernels_.batch_widths; }
  int ThreadsPerItem() const override { return 1; }

  void* Allocate(size_t bytes) override {
    // The sweeps hop across megabytes, and with small pages would wait on the TLB.
    const size_t alignment = bytes >= kHugePage / 4 ? kHugePage : kAlignment;
    const size_t rounded = (bytes / alignment + 1) * alignment;
    void* memory = std::aligned_alloc(alignment, rounded);
    if (memory == nullptr) throw std::bad_alloc();
#ifdef MADV_HUGEPAGE
    if (alignment == kHugePage) madvise(memory, rounded, MADV_HUGEPAGE);
#endif
    return std::memset(memory, 0, bytes);
  }
  void Free(void* memory) noexcept override { std::free(memory); }
  void Upload(void* to, const void* from, size_t bytes) override { std::memcpy(to, from, bytes); }
  void Download(void* to, const void* from, size_t bytes) override { std::memcpy(to, from, bytes); }

  void Run(const kernels::Kernel& kernel, const Launch& launch) override {
    ReserveScratch(launch.scratch);
    if (launch.items > 1 && launch.shards > 1 && threads_ > 1) {
      AbandonInheritedPool();
      if (!thread_pool_) thread_pool_ = std::make_unique<ThreadPool>(threads_);
      if (thread_pool_->IsWorthUsing()) return Share(kernel, launch);
    }
    [[maybe_unused]] const FlushDenormals flush;
    kernels_.run(kernel, 0, launch.items, scratch_->data());
  }

 private:
  // Leaks its few hundred bytes, since its destructor would wait for threads that are not there.
  void AbandonInheritedPool() {
    if (thread_pool_ && thread_pool_->IsInherited()) std::ignore = thread_pool_.release();
  }

  void Share(const kernels::Kernel& kernel, const Launch& launch) {
    shares_.Deal(launch);
    thread_pool_->Run([this, &kernel](int thread) {
      [[maybe_unused]] const FlushDenormals flush;
      double* scratch = scratch_->data() + scratch_per_thread_ * thread;
      shares_.Work(thread, [&](int first, int end) { kernels_.run(kernel, first, end, scratch); });
    });
  }

  void ReserveScratch(size_t entries) {
    const size_t needed =
        (entries * kernels::WidestBatch(kernels_.batch_widths) / kAlignment + 2) * kAlignment;
    if (needed <= scratch_per_thread_) return;
    scratch_per_thread_ = 0;
    scratch_.emplace(*this, needed * threads_);
    scratch_per_thread_ = needed;
  }

  CpuKernels kernels_;
  int threads_;
  WorkShares shares_;
  size_t scratch_per_thread_ = 0;
  std::optional<DeviceArray<double>> scratch_;
  std::unique_ptr<ThreadPool> thread_pool_;  // Started by the first launch that is large enough.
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
      kernels, threads > 0 ? threads : std::min(DefaultThreads(), kMostDefaultThreads));
}

}  // namespace omegabound
