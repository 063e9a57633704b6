// Text from a file, made safe for a terminal.
#pragma once

#include <string>

#include "absl/strings/string_view.h"

namespace omegabound {

// `text` with control characters, direction marks and broken UTF-8 written as \xNN.
std::string Printable(absl::string_view text);

// The start of `text`, printable and in quotes.
std::string Quoted(absl::string_view text);

}  // namespace omegabound
