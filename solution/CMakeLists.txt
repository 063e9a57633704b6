# What the floating-point layers share, and the verifier must not see.
omegabound_layer(omegabound_solution_headers solution omegabound_common_headers)
omegabound_library(omegabound_solution omegabound_solution_headers
  json_real.cc
  orbits.cc
  solution.cc
  solution_file.cc)
target_link_libraries(omegabound_solution PUBLIC omegabound_common)
