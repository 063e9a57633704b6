// The calls into the CUDA runtime. All use the default stream, and so run in the order made.
#include <cuda_runtime.h>

#include <string>

#include "optimizer/devices/cuda_device.h"
#include "optimizer/devices/cuda_error.h"
#include "optimizer/devices/grid_device.h"

namespace omegabound {
namespace {

// What every GPU takes.
constexpr size_t kMostParameterBytes = 4096;

void Check(cudaError_t error, const char* action) {
  if (error == cudaSuccess) return;
  // The runtime keeps the error too, where the check after a later launch would find it.
  static_cast<void>(cudaGetLastError());
  FailInCuda(action, cudaGetErrorName(error), cudaGetErrorString(error));
}

// The body is read in place from constant memory, rather than copied to each thread's stack.
template <class Body>
__global__ void __launch_bounds__(kThreadsPerBlock, 1) RunBody(const __grid_constant__ Body body) {
  body(static_cast<int>(blockIdx.x * blockDim.x + threadIdx.x));
}

// The threads of a gang.
struct ThreadBlock {
  static constexpr bool kIsOneThread = false;

  static OMEGABOUND_KERNEL int Count() {
#ifdef __CUDA_ARCH__
    return static_cast<int>(blockDim.x);
#else
    return 1;  // nvcc compiles this for the host too, where nothing calls it.
#endif
  }

  template <class Work>
  static OMEGABOUND_KERNEL void Run([[maybe_unused]] const Work& work) {
#ifdef __CUDA_ARCH__
    __syncthreads();
    work(static_cast<int>(threadIdx.x));
    __syncthreads();
#endif
  }
};

template <class Body>
__global__ void __launch_bounds__(kernels::kLargestGang, 1)
    RunGangs(const __grid_constant__ Body body) {
  body.template RunGang<ThreadBlock>(static_cast<int>(blockIdx.x));
}

__global__ void __launch_bounds__(Phases::kThreads, 1)
    RunPhases(const __grid_constant__ Phases phases) {
  for (int phase = 0; phase < phases.count; ++phase) {
    phases(phase, static_cast<int>(threadIdx.x));
    __syncthreads();  // Which also shows the block's writes to all its threads.
  }
}

class CudaRuntime {
 public:
  CudaRuntime() {
    int count = 0;
    Check(cudaGetDeviceCount(&count), "find a driver and a GPU");
    if (count == 0) Check(cudaErrorNoDevice, "find a GPU");
    Check(cudaSetDevice(0), "open the GPU");
    cudaDeviceProp properties{};
    Check(cudaGetDeviceProperties(&properties, 0), "read the GPU's properties");
    name_ = std::string("CUDA, ") + properties.name;
    // Fails here, and not in the search, if the GPU is older than all that we compiled for.
    cudaFuncAttributes attributes{};
    Check(cudaFuncGetAttributes(&attributes, RunBody<GridBody<kernels::SumPartials>>),
          "load the kernels on this GPU");
  }

  const std::string& Name() const { return name_; }

  void* Allocate(size_t bytes) {
    Check(deferred_, "free memory");
    void* memory = nullptr;
    Check(cudaMalloc(&memory, bytes), "allocate memory");
    const cudaError_t error = cudaMemset(memory, 0, bytes);
    if (error != cudaSuccess) Free(memory);
    Check(error, "clear memory");
    return memory;
  }

  // Called from destructors, so its error waits for the next call that can report one.
  void Free(void* memory) noexcept {
    const cudaError_t error = cudaFree(memory);
    if (deferred_ == cudaSuccess) deferred_ = error;
  }

  void Upload(void* to, const void* from, size_t bytes) {
    Check(cudaMemcpy(to, from, bytes, cudaMemcpyHostToDevice), "copy to the GPU");
  }

  // Waits for earlier kernels, and so is where their faults come to light.
  void Download(void* to, const void* from, size_t bytes) {
    Check(deferred_, "free memory");
    Check(cudaMemcpy(to, from, bytes, cudaMemcpyDeviceToHost), "run a kernel and copy its result");
  }

  template <class Body>
  void Launch(const Body& body, int blocks, int threads) {
    static_assert(sizeof(Body) <= kMostParameterBytes);
    RunBody<<<blocks, threads>>>(body);
    Check(cudaGetLastError(), "launch a kernel");
  }

  template <class Body>
  void LaunchGangs(const Body& body, int threads) {
    static_assert(sizeof(Body) <= kMostParameterBytes);
    RunGangs<<<body.Lanes(), threads>>>(body);
    Check(cudaGetLastError(), "launch a kernel");
  }

  void LaunchPhases(const Phases& phases) {
    static_assert(sizeof(Phases) <= kMostParameterBytes);
    RunPhases<<<1, Phases::kThreads>>>(phases);
    Check(cudaGetLastError(), "launch a kernel");
  }

 private:
  std::string name_;
  cudaError_t deferred_ = cudaSuccess;
};

}  // namespace

std::unique_ptr<Device> MakeCudaDevice(size_t scratch_limit) {
  return std::make_unique<GridDevice<CudaRuntime>>(CudaRuntime(), scratch_limit);
}

}  // namespace omegabound
