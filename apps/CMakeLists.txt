find_package(CLI11 REQUIRED)

omegabound_layer(omegabound_apps_headers apps omegabound_verifier_headers)

function(omegabound_program name)
  add_executable(${name} ${name}.cc)
  target_link_libraries(${name} PRIVATE ${ARGN})
  set_target_properties(${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
  omegabound_warnings(${name})
  omegabound_compile_together(${name})
  omegabound_optimize(${name} 1)
  set_property(GLOBAL APPEND PROPERTY OMEGABOUND_PROGRAM_TARGETS ${name})
endfunction()

# All that verify has besides the verifier: flags, signals and printing.
omegabound_library(omegabound_cli omegabound_apps_headers
  cli/command_line.cc cli/console.cc cli/gmp_memory.cc cli/signals.cc cli/summary.cc
  conditional/statement.cc)
target_link_libraries(omegabound_cli PUBLIC omegabound_verifier omegabound_apps_headers PRIVATE CLI11::CLI11)
target_compile_definitions(omegabound_cli PRIVATE OMEGABOUND_VERSION="${PROJECT_VERSION}")
# Most of this is CLI11, which is slow to optimize and runs once.
omegabound_optimize(omegabound_cli 0)
set_source_files_properties(cli/gmp_memory.cc PROPERTIES COMPILE_OPTIONS $<$<CONFIG:Release>:-O2>)
omegabound_program(verify omegabound_cli)
target_sources(verify PRIVATE conditional/verify_each.cc)

if(OMEGABOUND_VERIFIER_ONLY)
  return()
endif()

set(front omegabound_library omegabound_library_headers omegabound_cli)
omegabound_program(optimize ${front})
target_sources(optimize PRIVATE cli/problem_flags.cc)

omegabound_program(certify omegabound_report ${front})

omegabound_program(evolve ${front})
target_sources(evolve PRIVATE cli/problem_flags.cc evolve/launcher.cc)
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
