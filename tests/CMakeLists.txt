omegabound_layer(omegabound_tests_headers tests omegabound_library_headers omegabound_exchange_headers omegabound_optimizer_headers)
target_compile_definitions(omegabound_tests_headers INTERFACE OMEGABOUND_SOURCE="${PROJECT_SOURCE_DIR}")

if(OMEGABOUND_FUZZERS)
  foreach(target Point Container Recipe Verifier)
    string(TOLOWER fuzz_${target} name)
    add_executable(${name} fuzz/entry.cc)
    target_compile_definitions(${name} PRIVATE OMEGABOUND_FUZZ_TARGET=${target})
    target_link_libraries(${name} PRIVATE omegabound_library omegabound_optimizer omegabound_tests_headers)
    target_link_options(${name} PRIVATE -fsanitize=fuzzer)
    omegabound_warnings(${name})
  endforeach()
endif()

if(OMEGABOUND_TESTS)
  find_package(GTest CONFIG REQUIRED)
  find_path(BOOST_INCLUDE_DIR boost/multiprecision/mpfr.hpp REQUIRED)
  include(GoogleTest)
  add_executable(unit_tests
    unit/basis_test.cc
    unit/common_test.cc
    unit/containers_test.cc
    unit/devices_test.cc
    unit/enclosure_test.cc
    unit/evolution_test.cc
    unit/fuzz_findings_test.cc
    unit/gradient_test.cc
    unit/guarded_output_test.cc
    unit/invariance_test.cc
    unit/layouts_test.cc
    unit/library_test.cc
    unit/theorem_test.cc
    unit/threads_test.cc
    unit/vector_math_test.cc
    unit/verdict_test.cc
    unit/watch_test.cc)
  target_link_libraries(unit_tests PRIVATE omegabound_api omegabound_library omegabound_optimizer
    omegabound_tests_headers PkgConfig::OMEGABOUND_MPFR GTest::gmock GTest::gtest_main)
  # Tests name only the fields that they care about, and gain little from optimizing.
  target_compile_options(unit_tests PRIVATE -O1 -Wall -Wextra -Wno-missing-field-initializers)
  target_include_directories(unit_tests SYSTEM PRIVATE ${BOOST_INCLUDE_DIR})
  omegabound_compile_together(unit_tests)
  gtest_discover_tests(unit_tests DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60)

  add_executable(ptx_tests ptx/tests/faults_test.cc ptx/tests/results_test.cc)
  target_link_libraries(ptx_tests PRIVATE ptx_interpreter GTest::gmock GTest::gtest_main)
  if(OMEGABOUND_HAVE_NVCC)
    target_sources(ptx_tests PRIVATE ptx/tests/kernels_test.cc)
    target_link_libraries(ptx_tests PRIVATE ptx_cudart omegabound_optimizer omegabound_tests_headers)
  endif()
  target_compile_options(ptx_tests PRIVATE -O0 -Wall -Wextra -Wno-missing-field-initializers)
  omegabound_compile_together(ptx_tests)
  gtest_discover_tests(ptx_tests DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60)
endif()
