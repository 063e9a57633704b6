omegabound_layer(omegabound_exchange_headers exchange omegabound_solution_headers)
omegabound_library(omegabound_exchange omegabound_exchange_headers
  containers/binary_numbers.cc
  containers/child_process.cc
  containers/container.cc
  containers/deflate.cc
  containers/json_vector.cc
  containers/mat4.cc
  containers/mat5.cc
  containers/mat73.cc
  containers/mat_writer.cc
  containers/npy.cc
  containers/npz.cc
  containers/octave_text.cc
  containers/text.cc
  containers/text_fields.cc
  containers/variables.cc
  containers/xz.cc
  containers/zip.cc
  layouts/known_layouts.cc
  layouts/tree_reader.cc
  layouts/tree_writer.cc)
target_link_libraries(omegabound_exchange PUBLIC omegabound_solution
  PRIVATE PkgConfig::OMEGABOUND_HDF5 PkgConfig::OMEGABOUND_ARCHIVES PkgConfig::OMEGABOUND_MPFR ZLIB::ZLIB)
