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

# The interpreter in tests/ptx runs the PTX that this very compilation leaves behind. Each list of
# architectures has its own folder, so that no file of an earlier list can be taken by mistake.
if(OMEGABOUND_TESTS OR OMEGABOUND_BENCHMARKS)
  string(MAKE_C_IDENTIFIER "nvcc_${CMAKE_CUDA_ARCHITECTURES}" kept)
  set(kept ${CMAKE_CURRENT_BINARY_DIR}/${kept})
  file(MAKE_DIRECTORY ${kept})
  target_compile_options(omegabound_cuda PRIVATE --keep --keep-dir=${kept})
  set_property(TARGET omegabound_cuda PROPERTY OMEGABOUND_KEPT_FILES ${kept})
endif()

# Static and installed with us, so that neither the programs nor the library's users need a toolkit.
get_target_property(cudart CUDA::cudart_static IMPORTED_LOCATION)
set(installed_cudart ${CMAKE_INSTALL_LIBDIR}/omegabound/libcudart_static.a)
target_link_libraries(omegabound_optimizer PRIVATE $<BUILD_INTERFACE:${cudart}>
  $<INSTALL_INTERFACE:$<INSTALL_PREFIX>/${installed_cudart}> ${CMAKE_DL_LIBS} rt)
if(PROJECT_IS_TOP_LEVEL AND NOT SKBUILD)
  install(FILES ${cudart} DESTINATION ${CMAKE_INSTALL_LIBDIR}/omegabound)
endif()
