cmake_minimum_required(VERSION 3.22)
project(omegabound_example CXX)

# -DOMEGABOUND_REPOSITORY=URL builds omegabound from there; without it, an installed one is used.
if(OMEGABOUND_REPOSITORY)
  include(FetchContent)
  FetchContent_Declare(omegabound GIT_REPOSITORY ${OMEGABOUND_REPOSITORY} GIT_TAG main)
  FetchContent_MakeAvailable(omegabound)
else()
  find_package(omegabound 1.0 REQUIRED)
endif()

add_executable(prove prove.cc)
target_link_libraries(prove PRIVATE omegabound::optimizer omegabound::verifier)
