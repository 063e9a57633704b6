// Deflate, through zlib: gzip files, and the compressed variables of a MATLAB 5 file.
#pragma once

#include <string>

#include "common/io/input.h"

namespace omegabound::exchange {

bool IsGzip(absl::string_view start);

// `packed` must outlive the result.
Chunks UnpackGzip(absl::string_view packed);

// The first `most` bytes that a zlib stream holds, or all if it has fewer. Only in that case is
// its checksum compared.
std::string UnpackZlib(absl::string_view packed, size_t most);

std::string PackZlib(absl::string_view bytes);

}  // namespace omegabound::exchange
