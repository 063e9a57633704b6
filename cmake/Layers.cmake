# The dependency rule, enforced by the compiler. The source root is on no include path: each layer
# is seen through a folder that holds a link to it alone, and a target gets that folder only by
# linking the layer. So `#include "optimizer/..."` does not compile in verifier/, nor the reverse.
function(omegabound_layer target folder)
  set(view ${PROJECT_BINARY_DIR}/layers/${folder})
  file(MAKE_DIRECTORY ${view})
  file(CREATE_LINK ${PROJECT_SOURCE_DIR}/${folder} ${view}/${folder} SYMBOLIC)
  add_library(${target} INTERFACE)
  target_include_directories(${target} INTERFACE ${view})
  target_link_libraries(${target} INTERFACE ${ARGN})
endfunction()

function(omegabound_warnings target)
  set(flags -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wno-sign-conversion -Wold-style-cast
    -Wnon-virtual-dtor -Woverloaded-virtual -Wimplicit-fallthrough -Wdouble-promotion)
  # In every build, so that a theorem which a switch forgets cannot pass for another.
  list(APPEND flags -Werror=switch)
  if(OMEGABOUND_WERROR)
    list(APPEND flags -Werror)
  endif()
  target_compile_options(${target} PRIVATE "$<$<COMPILE_LANGUAGE:CXX>:${flags}>")
endfunction()

# Most of a file's compile time goes to the headers of libraries, so a target's files are compiled
# as one. Names in their unnamed namespaces must therefore differ.
function(omegabound_compile_together target)
  set_target_properties(${target} PROPERTIES UNITY_BUILD ${OMEGABOUND_UNITY} UNITY_BUILD_BATCH_SIZE 0)
endfunction()

# Time goes to the kernels and to GMP. Elsewhere -O3 would double the build, and gain nothing.
function(omegabound_optimize target level)
  target_compile_options(${target} PRIVATE $<$<AND:$<CONFIG:Release>,$<COMPILE_LANGUAGE:CXX>>:-O${level}>)
endfunction()

# A static library whose private headers come from the given layer.
function(omegabound_library target layer)
  add_library(${target} STATIC ${ARGN})
  target_include_directories(${target} PUBLIC
    $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/library/include> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
  target_link_libraries(${target} PRIVATE $<BUILD_INTERFACE:${layer}>)
  target_compile_features(${target} PUBLIC cxx_std_20)
  omegabound_warnings(${target})
  omegabound_compile_together(${target})
  omegabound_optimize(${target} 1)
endfunction()
