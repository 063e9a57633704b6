// style.css, glossary.html, references.bib and data/published.json, each by its name without the
// ending. The build writes the definition.
#pragma once

#include <map>
#include <string>

namespace omegabound {

const std::map<std::string, std::string>& ReportAssets();

}  // namespace omegabound
