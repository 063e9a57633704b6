// The functions of libcudart that our CUDA code calls, or that nvcc calls for it.
//
// The linker takes these before it looks in the real static library. If our code calls one that is
// missing here, the real library comes in too, and the link fails on the names that both define.
//
// The few types are declared here, so that this file compiles and is linted without the toolkit.
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <exception>

#include "tests/ptx/fault.h"
#include "tests/ptx/linked_gpu.h"

namespace omegabound::ptx {

struct Dim3 {
  uint32_t x, y, z;
};

namespace {

constexpr int kFaultExitCode = 99;
constexpr int kHostToDevice = 1;  // Values of cudaMemcpyKind.
constexpr int kDeviceToHost = 2;
constexpr int kDeviceToDevice = 3;

// A fault ends the program. As an error code, the code under test could catch it and fall back on
// the CPU, and a test would pass.
template <class Work>
auto OrExit(const Work& work) {
  try {
    return work(LinkedGpu::Get());
  } catch (const std::exception& fault) {
    std::fprintf(stderr, "PTX interpreter: %s\n", fault.what());
    std::_Exit(kFaultExitCode);
  }
}

// A call that is counted and logged, and can be made to fail.
template <class Work>
CudaError Call(std::string_view name, const Work& work) {
  return OrExit([&](LinkedGpu& gpu) {
    const CudaError error = gpu.BeginCall(name);
    if (error == CudaError::kSuccess) work(gpu);
    return error;
  });
}

std::byte* OnDevice(LinkedGpu& gpu, const void* pointer, size_t bytes) {
  return gpu.memory().ForHost(std::bit_cast<Address>(pointer), bytes);
}

// What stands between <<< and >>>, on its way from the caller to the launch.
struct Configuration {
  Dim3 grid;
  Dim3 block;
  size_t shared_bytes;
  void* stream;
};
thread_local Configuration pending;

}  // namespace

extern "C" {

// nvcc calls these as the program starts and ends.
void** __cudaRegisterFatBinary(void* /*binary*/) {
  static void* handle = nullptr;
  return &handle;
}
void __cudaRegisterFatBinaryEnd(void** /*handle*/) {}
void __cudaUnregisterFatBinary(void** /*handle*/) {}
char __cudaInitModule(void** /*handle*/) { return 1; }
void __cudaRegisterFunction(void** /*handle*/, const char* function, char* /*device_function*/,
                            const char* name, int /*thread_limit*/, void* /*thread*/,
                            void* /*block*/, void* /*block_size*/, void* /*grid_size*/,
                            int* /*warp_size*/) {
  OrExit([&](LinkedGpu& gpu) { gpu.Register(function, name); });
}

// And these for a launch.
unsigned __cudaPushCallConfiguration(Dim3 grid, Dim3 block, size_t shared_bytes, void* stream) {
  pending = {grid, block, shared_bytes, stream};
  return 0;
}

CudaError __cudaPopCallConfiguration(Dim3* grid, Dim3* block, size_t* shared_bytes, void** stream) {
  *grid = pending.grid;
  *block = pending.block;
  *shared_bytes = pending.shared_bytes;
  *stream = pending.stream;
  return CudaError::kSuccess;
}

CudaError cudaLaunchKernel(const void* function, Dim3 grid, Dim3 block, void** arguments,
                           size_t shared_bytes, void* stream) {
  return Call("cudaLaunchKernel", [&](LinkedGpu& gpu) {
    if (grid.y != 1 || grid.z != 1 || block.y != 1 || block.z != 1) {
      throw Fault("a launch in more than one dimension");
    }
    if (shared_bytes != 0 || stream != nullptr) throw Fault("shared memory, or a second stream");
    gpu.Launch(function, {grid.x, block.x}, arguments);
  });
}

// CUDA 13 launches in these two steps.
CudaError __cudaGetKernel(const void** kernel, const void* function) {
  *kernel = function;
  return CudaError::kSuccess;
}

CudaError __cudaLaunchKernel(const void* kernel, Dim3 grid, Dim3 block, void** arguments,
                             size_t shared_bytes, void* stream) {
  return cudaLaunchKernel(kernel, grid, block, arguments, shared_bytes, stream);
}

CudaError cudaGetDeviceCount(int* count) {
  return Call("cudaGetDeviceCount", [&](LinkedGpu& /*gpu*/) { *count = 1; });
}

CudaError cudaSetDevice(int device) {
  return Call("cudaSetDevice", [&](LinkedGpu& /*gpu*/) {
    if (device != 0) throw Fault("there is only one device");
  });
}

// Sets only the name, which is 256 characters at the start of cudaDeviceProp.
CudaError cudaGetDeviceProperties(void* properties, int /*device*/) {
  return Call("cudaGetDeviceProperties", [&](LinkedGpu& /*gpu*/) {
    constexpr std::string_view kName = "PTX interpreter";
    std::memcpy(properties, kName.data(), kName.size() + 1);
  });
}

// Its name in CUDA 12.
CudaError cudaGetDeviceProperties_v2(void* properties, int device) {
  return cudaGetDeviceProperties(properties, device);
}

// Sets no attribute: our code calls it only to learn whether the kernels load.
CudaError cudaFuncGetAttributes(void* /*attributes*/, const void* function) {
  return Call("cudaFuncGetAttributes", [&](LinkedGpu& gpu) { gpu.KernelOf(function); });
}

CudaError cudaMalloc(void** pointer, size_t bytes) {
  return Call("cudaMalloc", [&](LinkedGpu& gpu) {
    *pointer = std::bit_cast<void*>(gpu.memory().Allocate(bytes));
  });
}

CudaError cudaFree(void* pointer) {
  return Call("cudaFree", [&](LinkedGpu& gpu) {
    if (pointer != nullptr) gpu.memory().Free(std::bit_cast<Address>(pointer));
  });
}

CudaError cudaMemset(void* pointer, int value, size_t bytes) {
  return Call("cudaMemset",
              [&](LinkedGpu& gpu) { std::memset(OnDevice(gpu, pointer, bytes), value, bytes); });
}

CudaError cudaMemcpy(void* to, const void* from, size_t bytes, int kind) {
  return Call(kind == kDeviceToHost ? "cudaMemcpy-to-host" : "cudaMemcpy", [&](LinkedGpu& gpu) {
    if (kind < kHostToDevice || kind > kDeviceToDevice) throw Fault("an unknown kind of copy");
    if (bytes == 0) return;
    std::memmove(kind == kDeviceToHost ? to : OnDevice(gpu, to, bytes),
                 kind == kHostToDevice ? from : OnDevice(gpu, from, bytes), bytes);
  });
}

CudaError cudaGetLastError() {
  return OrExit([](LinkedGpu& gpu) { return gpu.TakeLastError(); });
}

const char* cudaGetErrorName(CudaError error) {
  if (error == CudaError::kSuccess) return "cudaSuccess";
  if (error == CudaError::kMemoryAllocation) return "cudaErrorMemoryAllocation";
  return error == CudaError::kLaunchFailure ? "cudaErrorLaunchFailure" : "cudaErrorUnknown";
}

const char* cudaGetErrorString(CudaError error) {
  return error == CudaError::kSuccess ? "no error" : "a failure that was asked for";
}

}  // extern "C"
}  // namespace omegabound::ptx
