// style.css and data/published.json. The build writes the definition.
#pragma once

#include <map>
#include <string>

namespace omegabound {

const std::map<std::string, std::string>& ReportAssets();

}  // namespace omegabound
