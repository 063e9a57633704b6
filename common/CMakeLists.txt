omegabound_layer(omegabound_common_headers common PkgConfig::OMEGABOUND_GMP)
omegabound_library(omegabound_common omegabound_common_headers
  assembly.cc
  files/certificate_file.cc
  files/conjecture_file.cc
  files/header.cc
  files/solution_file.cc
  io/deferred_signals.cc
  io/descriptor.cc
  io/draft.cc
  io/file_kind.cc
  io/file_stamp.cc
  io/input.cc
  io/json.cc
  io/json_parser.cc
  io/json_real.cc
  io/json_writer.cc
  io/output.cc
  io/path_lock.cc
  io/printable.cc
  numbers.cc
  orbits.cc
  program.cc
  shapes.cc
  solution.cc
  theorem.cc
  threads.cc
  watch.cc
  words.cc)
target_include_directories(omegabound_common SYSTEM PRIVATE ${RAPIDJSON_INCLUDE_DIR})
target_link_libraries(omegabound_common
  PUBLIC absl::status absl::statusor absl::str_format absl::strings
  PRIVATE Threads::Threads PkgConfig::OMEGABOUND_GMP PkgConfig::OMEGABOUND_ZSTD)
