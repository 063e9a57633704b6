# Adds the CUDA back end to omegabound_optimizer, or what takes its place.
if(NOT OMEGABOUND_HAVE_NVCC)
  target_sources(omegabound_optimizer PRIVATE devices/cuda_absent.cc)
  return()
endif()

find_package(CUDAToolkit REQUIRED)
add_library(omegabound_cuda OBJECT devices/cuda_device.cu)
target_link_libraries(omegabound_cuda PRIVATE omegabound_optimizer_headers)
# By a flag, since CMake before 3.25.2 does not know that nvcc has C++20.
set_property(TARGET omegabound_cuda PROPERTY CUDA_STANDARD)
set_property(TARGET omegabound_cuda PROPERTY CUDA_STANDARD_REQUIRED OFF)
target_compile_options(omegabound_cuda PRIVATE -std=c++20 --threads=0
  -Xptxas=--warn-on-spills $<$<BOOL:${OMEGABOUND_WERROR}>:--Werror=cross-execution-space-call>)
target_sources(omegabound_optimizer PRIVATE devices/cuda_error.cc $<TARGET_OBJECTS:omegabound_cuda>)
# Static, so that the programs start on a machine that has no CUDA at all.
target_link_libraries(omegabound_optimizer PRIVATE CUDA::cudart_static)
