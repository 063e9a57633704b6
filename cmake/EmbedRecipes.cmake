# Compiles data/recipes/*.json into `target`, as optimizer/search/built_in_recipes.h declares them.
function(omegabound_embed_recipes target)
  file(GLOB files CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/data/recipes/*.json)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${files})
  set(entries "")
  foreach(file IN LISTS files)
    get_filename_component(name ${file} NAME_WE)
    file(READ ${file} text)
    string(APPEND entries "{\"${name}\", R\"json(${text})json\"},\n")
  endforeach()
  file(CONFIGURE OUTPUT built_in_recipes.cc @ONLY CONTENT [[
#include "optimizer/search/built_in_recipes.h"
const std::map<std::string, std::string>& omegabound::BuiltInRecipes() {
  static const std::map<std::string, std::string> recipes = {@entries@};
  return recipes;
}
]])
  target_sources(${target} PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/built_in_recipes.cc)
endfunction()
