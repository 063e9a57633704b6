// Tells one version of a file from the next, without reading it.
#pragma once

#include <sys/stat.h>

#include <cstdint>
#include <optional>
#include <string>

namespace omegabound {

struct FileStamp {
  uint64_t inode;
  int64_t size;
  int64_t seconds, nanoseconds;  // Of the last write.

  bool operator==(const FileStamp&) const = default;
};

FileStamp StampFrom(const struct stat& status);

// Nothing if no file is there. Does not follow a link.
std::optional<FileStamp> StampOf(const std::string& path);

}  // namespace omegabound
