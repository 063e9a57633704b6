#include "library/seal.h"

#include "common/io/input.h"
#include "library/sha256.h"

namespace omegabound::library {
namespace {

std::string SealOf(absl::string_view text, Markup markup) {
  const std::string words = "Made by omegabound; the lines above have the SHA-256 " + Sha256(text);
  return markup == Markup::kHtml ? "<!-- " + words + " -->\n" : "% " + words + "\n";
}

}  // namespace

std::string Sealed(absl::string_view text, Markup markup) {
  return absl::StrCat(text, SealOf(text, markup));
}

std::optional<Score> InspectSealed(const std::string& path) {
  Input input = Input::Open(path);
  const absl::string_view file = input.Map();
  const absl::string_view text = file.substr(0, file.rfind('\n', file.size() - 2) + 1);
  const absl::string_view last_line = file.substr(text.size());
  if (last_line != SealOf(text, Markup::kHtml) && last_line != SealOf(text, Markup::kTex)) {
    Fail("is not as we wrote it");
  }
  return std::nullopt;
}

}  // namespace omegabound::library
