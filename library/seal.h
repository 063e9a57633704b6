// A seal is a last line with the hash of the lines above. By it we know a page or other text for
// ours, and that no one has changed it since.
#pragma once

#include <optional>
#include <string>

#include "absl/strings/string_view.h"
#include "library/guarded_output.h"

namespace omegabound::library {

// The language in which the seal is a comment.
enum class Markup { kHtml, kTex };

// `text` must end with a newline.
std::string Sealed(absl::string_view text, Markup markup);

// The GuardedOutput::Inspector for such text.
std::optional<Score> InspectSealed(const std::string& path);

}  // namespace omegabound::library
