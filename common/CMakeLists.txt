omegabound_layer(omegabound_common_headers common PkgConfig::OMEGABOUND_GMP)
omegabound_library(omegabound_common omegabound_common_headers
  files/certificate_file.cc
  files/conditional_file.cc
  files/conjecture_file.cc
  files/header.cc
  io/deferred_signals.cc
  io/descriptor.cc
  io/draft.cc
  io/file_kind.cc
  io/file_stamp.cc
  io/input.cc
  io/json.cc
  io/json_parser.cc
  io/json_writer.cc
  io/output.cc
  io/path_lock.cc
  io/printable.cc
  math/assembly.cc
  math/numbers.cc
  math/program.cc
  math/shapes.cc
  math/theorem.cc
  math/words.cc
  text/bound_text.cc
  text/formula_text.cc
  text/shell_word.cc
  work/threads.cc
  work/watch.cc)
target_include_directories(omegabound_common SYSTEM PRIVATE ${RAPIDJSON_INCLUDE_DIR})
target_link_libraries(omegabound_common
  PUBLIC absl::status absl::statusor absl::str_format absl::strings
  PRIVATE Threads::Threads PkgConfig::OMEGABOUND_GMP PkgConfig::OMEGABOUND_ZSTD)
