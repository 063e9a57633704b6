omegabound_layer(omegabound_verifier_headers verifier omegabound_common_headers)
omegabound_library(omegabound_verifier omegabound_verifier_headers
  assembly.cc
  bounds.cc
  conditional/inequality.cc
  conditional/role_parts.cc
  convexity.cc
  domains.cc
  figures.cc
  logarithm.cc
  masses.cc
  matrix_size.cc
  max_entropy.cc
  proof.cc
  retained_exponent.cc
  split_distributions.cc
  totals.cc
  verify.cc)
target_link_libraries(omegabound_verifier PUBLIC omegabound_common PRIVATE PkgConfig::OMEGABOUND_MPFR)
# An index out of range stops the program, and cannot reach a verdict.
target_compile_definitions(omegabound_verifier PRIVATE _GLIBCXX_ASSERTIONS)
set_target_properties(omegabound_verifier PROPERTIES EXPORT_NAME verifier)
add_library(omegabound::verifier ALIAS omegabound_verifier)
