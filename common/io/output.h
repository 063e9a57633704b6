// Writing files so that a crash or a full disk leaves the old one whole. "-" is standard output.
// What may be replaced at all is for library/guarded_output.h to say.
#pragma once

#include <string>

#include "absl/strings/string_view.h"

namespace omegabound {

std::string Compress(absl::string_view bytes);

// Fails, naming the path and the cause, unless `error`, a value of errno, is 0.
void CheckWritten(const std::string& path, int error);

// "." for a bare name.
std::string FolderOf(const std::string& path);

// The start of a name, cut between two characters of UTF-8.
std::string Shortened(const std::string& name, size_t most_bytes);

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
