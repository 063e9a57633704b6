# The PTX interpreter, for the tests and the benchmarks. None of this is installed.
omegabound_layer(omegabound_ptx_headers tests)

add_library(ptx_interpreter STATIC
  accesses.cc
  conversions.cc
  decoder.cc
  float_operations.cc
  integer_operations.cc
  memory.cc
  operations.cc
  parser.cc
  races.cc
  scheduler.cc)
target_link_libraries(ptx_interpreter PUBLIC omegabound_ptx_headers)
# Optimized in every kind of build, since a search runs billions of instructions.
target_compile_options(ptx_interpreter PRIVATE -O2 -ffp-contract=off -fno-math-errno)
omegabound_warnings(ptx_interpreter)
omegabound_compile_together(ptx_interpreter)

if(NOT OMEGABOUND_HAVE_NVCC)
  return()
endif()

get_target_property(kept omegabound_cuda OMEGABOUND_KEPT_FILES)
add_custom_command(OUTPUT linked_ptx.cc
  COMMAND ${CMAKE_COMMAND} -DFOLDER=${kept} -DOUTPUT=linked_ptx.cc
    -P ${CMAKE_CURRENT_SOURCE_DIR}/EmbedPtx.cmake
  DEPENDS omegabound_cuda $<TARGET_OBJECTS:omegabound_cuda> EmbedPtx.cmake
  VERBATIM)
add_library(ptx_text STATIC ${CMAKE_CURRENT_BINARY_DIR}/linked_ptx.cc)

# A program that links this runs its kernels on the interpreter. As an object file it comes before
# every library, and so before the real libcudart.
add_library(ptx_cudart OBJECT cuda_calls.cc linked_gpu.cc)
target_link_libraries(ptx_cudart PUBLIC ptx_interpreter ptx_text)
omegabound_warnings(ptx_cudart)
omegabound_optimize(ptx_cudart 1)

if(OMEGABOUND_PROGRAMS)
  # The very objects of optimize, linked a second time.
  add_executable(optimize_on_ptx $<TARGET_OBJECTS:optimize>)
  target_link_libraries(optimize_on_ptx PRIVATE ptx_cudart omegabound_library omegabound_cli)
endif()
