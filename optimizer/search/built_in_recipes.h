// The files of data/recipes. The build writes the definition.
#pragma once

#include <map>
#include <string>

namespace omegabound {

// Their text, by their name without ".json".
const std::map<std::string, std::string>& BuiltInRecipes();

}  // namespace omegabound
