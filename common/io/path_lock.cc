#include "common/io/path_lock.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstring>
#include <filesystem>

#include "common/failure.h"
#include "common/io/descriptor.h"
#include "common/io/output.h"
#include "common/work/stopwatch.h"

namespace omegabound {
namespace {

// Files whose names start alike share a lock, which does no harm.
constexpr size_t kNameBytesInLock = 24;

std::string LockName(const std::filesystem::path& target) {
  const std::string start = Shortened(target.filename(), kNameBytesInLock);
  return target.parent_path() / absl::StrCat(".omegabound-", start, ".lock");
}

}  // namespace

PathLock::PathLock(const std::string& path, double patience) : name_(LockName(FollowLinks(path))) {
  std::optional<FileStamp> holder;
  Stopwatch held_for;
  for (;;) {
    const Descriptor file(open(name_.c_str(), O_WRONLY | O_CLOEXEC | O_CREAT | O_EXCL, 0644));
    if (struct stat status{}; file && fstat(file.number(), &status) == 0) {
      stamp_ = StampFrom(status);
      return;
    }
    if (errno != EEXIST && errno != EINTR) CheckWritten(path, errno);
    // By our own clock, since that of a file server may differ.
    if (const std::optional<FileStamp> now = StampOf(name_); now != holder) {
      holder = now;
      held_for = Stopwatch();
    } else if (holder && held_for.Seconds() >= patience) {
      if (unlink(name_.c_str()) == 0 || errno == ENOENT) continue;
      Fail(path, ": an earlier run left the lock ", name_,
           ", which cannot be removed: ", std::strerror(errno));
    }
    WaitForPeer("waiting for another run");
  }
}

// If we were suspended for long, the lock that is there now may be someone else's. If ours cannot
// be removed, the next run does that.
PathLock::~PathLock() {
  struct stat status {};
  if (lstat(name_.c_str(), &status) == 0 && StampFrom(status) == stamp_) unlink(name_.c_str());
}

}  // namespace omegabound
