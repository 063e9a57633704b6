// Lets one thread at a time, of any process, change what is at a path.
#pragma once

#include <string>

#include "common/io/deferred_signals.h"
#include "common/io/file_stamp.h"

namespace omegabound {

// The lock is an empty file beside the path, which its holder creates and then removes. Unlike
// flock, that works on every file system, and between machines that share one.
//
// Hold it only for a look and a renaming. A lock that stays for `patience` seconds is taken to
// belong to a run that crashed or was suspended, and is removed.
class PathLock {
 public:
  // Follows links. The wait has heartbeats, and so can be stopped.
  explicit PathLock(const std::string& path, double patience = 10);
  PathLock(const PathLock&) = delete;
  PathLock& operator=(const PathLock&) = delete;
  ~PathLock();

 private:
  DeferredSignals deferred_;
  std::string name_;
  FileStamp stamp_{};
};

}  // namespace omegabound
