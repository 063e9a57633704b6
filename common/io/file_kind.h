// Naming a file that is not what was wanted, by its first bytes.
#pragma once

#include <string>

#include "absl/strings/string_view.h"

namespace omegabound {

// Whether it opens, in any encoding of Unicode, as a JSON object or list would.
bool StartsLikeJson(absl::string_view start);

// Whether it has no control character but white space, and the zeros of UTF-16.
bool StartsLikeText(absl::string_view start);

// Such as "is compressed with gzip; unpack it with gunzip". Empty if we do not know the kind.
std::string KnownKind(absl::string_view start);

}  // namespace omegabound
