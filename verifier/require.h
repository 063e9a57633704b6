// Every refusal names the condition of docs/certificate-format.md that fails.
#pragma once

#include "common/failure.h"

namespace omegabound::verifier {

template <class... Parts>
void Require(bool holds, const char* condition, absl::string_view place, const Parts&... cause) {
  if (!holds) throw Failure(kRefused, absl::StrCat(place, ": ", cause..., " [", condition, "]"));
}

}  // namespace omegabound::verifier
