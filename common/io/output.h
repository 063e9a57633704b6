// Writing files so that a crash or a full disk leaves the old one whole. "-" is standard output.
// What may be replaced at all is for library/guarded_output.h to say.
#pragma once

#include <string>

#include "absl/strings/string_view.h"

namespace omegabound {

std::string Compress(absl::string_view bytes);

// Where the symbolic links at `path` end, whether or not a file is there.
std::string FollowLinks(const std::string& path);

bool IsStandardOutput(const std::string& path);

// Whether `path` is written through rather than replaced: a device, a pipe, or a file that is our
// standard output or error.
bool IsStream(const std::string& path);

// Fails now if WriteAtomically(path, ...) is bound to fail later.
void CheckWritable(const std::string& path);

// Whether a file by this name is what a crash left of a write.
bool IsDraftName(const std::string& name);

// Follows links. Keeps the permissions of the file that it replaces, and its owner where it may.
void WriteAtomically(const std::string& path, absl::string_view bytes);

}  // namespace omegabound
