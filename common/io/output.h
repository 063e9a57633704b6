// Writing files so that a crash or a full disk leaves the old one whole.
#pragma once

#include <string>

#include "absl/strings/string_view.h"

namespace omegabound {

std::string Compress(absl::string_view bytes);

// Fails now if WriteAtomically(path, ...) is bound to fail later.
void CheckWritable(const std::string& path);

// Whether `path` is a device or a pipe, which is written through rather than replaced.
bool IsStream(const std::string& path);

// Follows a symbolic link, and keeps the permissions of the file that it replaces.
void WriteAtomically(const std::string& path, absl::string_view bytes);

// Returns once the bytes are on the disk.
void Append(const std::string& path, absl::string_view bytes);

}  // namespace omegabound
