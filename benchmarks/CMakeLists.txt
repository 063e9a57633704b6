find_package(benchmark REQUIRED)
omegabound_layer(omegabound_benchmarks_headers benchmarks omegabound_optimizer_headers)

add_executable(evaluation evaluation.cc)
target_link_libraries(evaluation PRIVATE omegabound_optimizer omegabound_benchmarks_headers benchmark::benchmark_main)
omegabound_warnings(evaluation)

if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  add_executable(exp_and_log exp_and_log.cc)
  target_link_libraries(exp_and_log PRIVATE omegabound_optimizer omegabound_benchmarks_headers)
  target_compile_options(exp_and_log PRIVATE -mavx2 -mfma)
  target_link_options(exp_and_log PRIVATE LINKER:--wrap=exp,--wrap=log)
  omegabound_warnings(exp_and_log)
endif()
