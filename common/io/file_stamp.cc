#include "common/io/file_stamp.h"

#include <cerrno>

#include "common/io/output.h"

namespace omegabound {

FileStamp StampFrom(const struct stat& status) {
  return {status.st_ino, status.st_size, status.st_mtim.tv_sec, status.st_mtim.tv_nsec};
}

std::optional<FileStamp> StampOf(const std::string& path) {
  struct stat status {};
  if (lstat(path.c_str(), &status) == 0) return StampFrom(status);
  if (errno != ENOENT) CheckWritten(path, errno);
  return std::nullopt;
}

}  // namespace omegabound
