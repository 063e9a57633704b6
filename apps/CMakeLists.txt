find_package(CLI11 REQUIRED)

omegabound_layer(omegabound_apps_headers apps omegabound_verifier_headers)

function(omegabound_program name)
  add_executable(${name} ${name}.cc)
  target_link_libraries(${name} PRIVATE ${ARGN})
  set_target_properties(${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
  omegabound_warnings(${name})
  omegabound_compile_together(${name})
  set_property(GLOBAL APPEND PROPERTY OMEGABOUND_PROGRAM_TARGETS ${name})
endfunction()

# All that verify has besides the verifier: flags and printing.
omegabound_library(omegabound_cli omegabound_apps_headers cli/command_line.cc cli/summary.cc)
target_link_libraries(omegabound_cli PUBLIC omegabound_verifier omegabound_apps_headers PRIVATE CLI11::CLI11)
target_compile_definitions(omegabound_cli PRIVATE OMEGABOUND_VERSION="${PROJECT_VERSION}")
# CLI11 takes three times as long to compile if it is optimized, and runs once.
set_source_files_properties(cli/command_line.cc PROPERTIES COMPILE_OPTIONS -O0)
omegabound_program(verify omegabound_cli)

if(OMEGABOUND_VERIFIER_ONLY)
  return()
endif()

omegabound_library(omegabound_search_cli omegabound_library_headers
  cli/guarded_output.cc cli/problem_flags.cc cli/progress.cc cli/signals.cc)
target_link_libraries(omegabound_search_cli
  PUBLIC omegabound_cli omegabound_library omegabound_optimizer omegabound_library_headers)
omegabound_program(optimize omegabound_search_cli)

find_package(OpenSSL REQUIRED COMPONENTS Crypto)
omegabound_program(certify omegabound_search_cli OpenSSL::Crypto)
target_sources(certify PRIVATE report/charts.cc report/report.cc)
omegabound_embed(certify apps/report/assets.h ReportAssets
  ${CMAKE_CURRENT_SOURCE_DIR}/report/style.css ${PROJECT_SOURCE_DIR}/data/published.json)

omegabound_program(evolve omegabound_search_cli)
target_sources(evolve PRIVATE evolve/launcher.cc)
if(OMEGABOUND_MPI)
  set(MPI_CXX_SKIP_MPICXX ON)
  find_package(MPI COMPONENTS CXX)
endif()
if(OMEGABOUND_MPI AND MPI_CXX_FOUND)
  target_sources(evolve PRIVATE evolve/mpi_cluster.cc)
  target_link_libraries(evolve PRIVATE MPI::MPI_CXX)
else()
  target_sources(evolve PRIVATE evolve/mpi_absent.cc)
endif()
