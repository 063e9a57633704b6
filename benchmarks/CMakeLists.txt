find_package(benchmark REQUIRED)
omegabound_layer(omegabound_benchmarks_headers benchmarks omegabound_library_headers omegabound_optimizer_headers)

add_executable(evaluation evaluation.cc)
target_link_libraries(evaluation PRIVATE omegabound_library omegabound_optimizer omegabound_benchmarks_headers benchmark::benchmark_main)
omegabound_warnings(evaluation)

add_executable(gpu_counts gpu_counts.cc)
target_link_libraries(gpu_counts PRIVATE omegabound_optimizer omegabound_benchmarks_headers)
omegabound_warnings(gpu_counts)

add_executable(logarithms logarithms.cc)
target_link_libraries(logarithms PRIVATE omegabound_verifier omegabound_benchmarks_headers PkgConfig::OMEGABOUND_MPFR)
target_link_options(logarithms PRIVATE LINKER:--wrap=mpfr_log1p)
omegabound_warnings(logarithms)

if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  add_executable(exp_and_log exp_and_log.cc)
  target_link_libraries(exp_and_log PRIVATE omegabound_optimizer omegabound_benchmarks_headers)
  target_compile_options(exp_and_log PRIVATE -mavx2 -mfma)
  target_link_options(exp_and_log PRIVATE LINKER:--wrap=exp,--wrap=log)
  omegabound_warnings(exp_and_log)
endif()
