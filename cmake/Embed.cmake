# Compiles files into `target`. `header` declares `function`, which returns their text by their
# name without its extension.
function(omegabound_embed target header function)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${ARGN})
  set(entries "")
  foreach(file IN LISTS ARGN)
    get_filename_component(name ${file} NAME_WE)
    file(READ ${file} text)
    string(APPEND entries "{\"${name}\", R\"text(${text})text\"},\n")
  endforeach()
  file(CONFIGURE OUTPUT ${function}.cc @ONLY CONTENT [[
#include "@header@"
const std::map<std::string, std::string>& omegabound::@function@() {
  static const std::map<std::string, std::string> files = {@entries@};
  return files;
}
]])
  target_sources(${target} PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/${function}.cc)
endfunction()
