# The extension module, and with scikit-build-core all that the wheel holds.
find_package(Python 3.10 REQUIRED COMPONENTS Interpreter Development.Module
  OPTIONAL_COMPONENTS Development.SABIModule)
execute_process(COMMAND ${Python_EXECUTABLE} -m nanobind --cmake_dir
  OUTPUT_VARIABLE nanobind_ROOT OUTPUT_STRIP_TRAILING_WHITESPACE)
find_package(nanobind CONFIG REQUIRED)

omegabound_layer(omegabound_python_headers python omegabound_library_headers)
# From Python 3.12 on, one build serves all later versions.
if(SKBUILD_SABI_VERSION)
  set(stable_abi STABLE_ABI)
endif()
nanobind_add_module(_core ${stable_abi} NB_SUPPRESS_WARNINGS core.cc)
target_link_libraries(_core PRIVATE omegabound_library omegabound_python_headers)
omegabound_warnings(_core)

if(SKBUILD)
  get_property(programs GLOBAL PROPERTY OMEGABOUND_PROGRAM_TARGETS)
  install(TARGETS _core LIBRARY DESTINATION omegabound)
  install(TARGETS ${programs} RUNTIME DESTINATION omegabound/bin)
else()
  # A package that the tests can import from the build folder.
  set(package ${CMAKE_CURRENT_BINARY_DIR}/omegabound)
  set_target_properties(_core PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${package})
  file(MAKE_DIRECTORY ${package})
  file(CREATE_LINK ${PROJECT_BINARY_DIR}/bin ${package}/bin SYMBOLIC)
  file(GLOB modules CONFIGURE_DEPENDS omegabound/*.py*)
  foreach(module IN LISTS modules)
    cmake_path(GET module FILENAME name)
    file(CREATE_LINK ${module} ${package}/${name} SYMBOLIC)
  endforeach()
endif()
