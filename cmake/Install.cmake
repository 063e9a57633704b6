# What `cmake --install` and the .deb hold.
include(CMakePackageConfigHelpers)

set(libraries omegabound_common omegabound_verifier)
set(headers library/include/omegabound/verifier.h)
if(NOT OMEGABOUND_VERIFIER_ONLY)
  list(APPEND libraries omegabound_solution omegabound_exchange omegabound_optimizer omegabound_library omegabound_api)
  list(APPEND headers library/include/omegabound/optimizer.h)
  foreach(layer solution exchange optimizer library)
    set_target_properties(omegabound_${layer} PROPERTIES EXPORT_NAME internal_${layer})
  endforeach()
endif()
set_target_properties(omegabound_common PROPERTIES EXPORT_NAME internal_common)
install(TARGETS ${libraries} EXPORT omegabound)
install(FILES ${headers} DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/omegabound)

set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/omegabound)
install(EXPORT omegabound NAMESPACE omegabound:: FILE omegaboundTargets.cmake DESTINATION ${package_dir})
configure_file(cmake/omegaboundConfig.cmake.in omegaboundConfig.cmake @ONLY)
write_basic_package_version_file(omegaboundConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${PROJECT_BINARY_DIR}/omegaboundConfig.cmake
  ${PROJECT_BINARY_DIR}/omegaboundConfigVersion.cmake DESTINATION ${package_dir})

get_property(programs GLOBAL PROPERTY OMEGABOUND_PROGRAM_TARGETS)
foreach(program IN LISTS programs)
  install(TARGETS ${program})
  configure_file(apps/man/${program}.1.in man/${program}.1 @ONLY)
  install(FILES ${PROJECT_BINARY_DIR}/man/${program}.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
  install(FILES apps/completion.bash RENAME ${program}
    DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)
endforeach()

set(data_dir ${CMAKE_INSTALL_DATADIR}/omegabound)
install(DIRECTORY certificates data/recipes examples DESTINATION ${data_dir}
  PATTERN __pycache__ EXCLUDE)
install(PROGRAMS verifier/python/check_certificate.py verifier/python/check_conditional.py
  DESTINATION ${data_dir})
install(FILES README.md CITATION.cff TYPE DOC)
install(DIRECTORY docs TYPE DOC)

set(CPACK_GENERATOR DEB)
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_CONTACT "The omegabound maintainers")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION math)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
# For building against the libraries, and for the second checker.
set(CPACK_DEBIAN_PACKAGE_SUGGESTS
  "libabsl-dev, libgmp-dev, libhdf5-dev, liblzma-dev, libmpfr-dev, libssl-dev, libzip-dev, libzstd-dev, pkg-config, python3, zlib1g-dev, zstd")
if(TARGET MPI::MPI_CXX)
  set(CPACK_DEBIAN_PACKAGE_RECOMMENDS openmpi-bin)
endif()
include(CPack)
