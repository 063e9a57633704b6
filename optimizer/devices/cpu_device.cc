#include "optimizer/devices/cpu_device.h"

#include <omp.h>
#include <sys/mman.h>

#include <algorithm>
#include <bit>
#include <cstdlib>
#include <cstring>
#include <new>
#include <optional>
#include <utility>

#include "absl/strings/str_cat.h"
#include "optimizer/devices/work_shares.h"

#ifdef __SSE__
#include <xmmintrin.h>
#endif

namespace omegabound {
namespace {

constexpr size_t kAlignment = 64;
// A step takes a millisecond or so, too little to share out further.
constexpr int kMostDefaultThreads = 8;
constexpr size_t kLongestQueue = 64;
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
  int BatchWidths() const override { return kernels_.batch_widths; }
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
  void Free(void* memory) noexcept override {
    RunQueue();
    std::free(memory);
  }
  void Upload(void* to, const void* from, size_t bytes) override { Copy(to, from, bytes); }
  void Download(void* to, const void* from, size_t bytes) override { Copy(to, from, bytes); }

  // As on a GPU, kernels wait until their results are needed: a row of them wakes the threads once.
  void Run(const kernels::Kernel& kernel, const Launch& launch) override {
    ReserveScratch(launch.scratch);
    if (queued_ == kLongestQueue) RunQueue();
    if (queued_ == queue_.size()) queue_.push_back({kernel, 0, false, WorkShares(threads_)});
    Queued& next = queue_[queued_++];
    next.kernel = kernel;
    next.items = launch.items;
    next.shared = threads_ > 1 && launch.items > 1 && launch.shards > 1;
    if (next.shared) next.shares.Deal(launch);
  }

 private:
  struct Queued {
    kernels::Kernel kernel;
    int items;
    bool shared;  // Else the first thread runs it alone.
    WorkShares shares;
  };

  void Copy(void* to, const void* from, size_t bytes) {
    RunQueue();
    std::memcpy(to, from, bytes);
  }

  void RunQueue() {
    const std::span queue(queue_.data(), std::exchange(queued_, 0));
    if (std::any_of(queue.begin(), queue.end(), [](const Queued& each) { return each.shared; })) {
#pragma omp parallel num_threads(threads_)
      RunShareOf(queue, omp_get_thread_num());
    } else if (!queue.empty()) {
      RunShareOf(queue, 0);
    }
  }

  void RunShareOf(std::span<Queued> queue, int thread) {
    [[maybe_unused]] const FlushDenormals flush;
    double* scratch = scratch_->data() + scratch_per_thread_ * thread;
    for (size_t i = 0; i < queue.size(); ++i) {
      if (i > 0 && (queue[i].shared || queue[i - 1].shared)) {
#pragma omp barrier
      }
      const auto run = [&](int first, int end) {
        kernels_.run(queue[i].kernel, first, end, scratch);
      };
      if (queue[i].shared) {
        queue[i].shares.Work(thread, run);
      } else if (thread == 0) {
        run(0, queue[i].items);
      }
    }
  }

  void ReserveScratch(size_t entries) {
    const size_t needed =
        (entries * std::bit_floor<size_t>(kernels_.batch_widths) / kAlignment + 2) * kAlignment;
    if (needed <= scratch_per_thread_) return;
    RunQueue();
    scratch_.emplace(*this, needed * threads_);
    scratch_per_thread_ = needed;
  }

  CpuKernels kernels_;
  int threads_;
  std::vector<Queued> queue_;  // Entries past the first queued_ are kept for their memory.
  size_t queued_ = 0;
  size_t scratch_per_thread_ = 0;
  std::optional<DeviceArray<double>> scratch_;  // Last, since freeing it looks at the queue.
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
