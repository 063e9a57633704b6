#include "common/io/draft.h"

#include <fcntl.h>
#include <unistd.h>

#include <array>
#include <atomic>
#include <cerrno>
#include <cstdio>
#include <ctime>

#include "absl/strings/match.h"
#include "common/failure.h"
#include "common/io/descriptor.h"
#include "common/io/output.h"

namespace omegabound {
namespace {

constexpr mode_t kNewFileMode = 0666;
constexpr size_t kReadBackBytes = size_t{1} << 17;

// These return 0, or the number of the error.

// Some file systems cannot sync, or not a folder.
int Sync(const Descriptor& file) {
  while (fsync(file.number()) != 0) {
    if (errno != EINTR) return errno == EINVAL || errno == ENOTSUP || errno == EBADF ? 0 : errno;
  }
  return 0;
}

int ReadBack(const Descriptor& file, absl::string_view bytes) {
  std::string chunk(kReadBackBytes, '\0');
  for (size_t done = 0; done < bytes.size();) {
    const ssize_t count =
        pread(file.number(), chunk.data(), chunk.size(), static_cast<off_t>(done));
    if (count < 0 && errno == EINTR) continue;
    if (count < 0) return errno;
    const absl::string_view found(chunk.data(), count);
    if (found.empty() || !absl::StartsWith(bytes.substr(done), found)) return EIO;
    done += found.size();
  }
  return 0;
}

// Only root may give a file away, but anyone may choose among their own groups. Some file systems
// have neither owners nor permissions. No such refusal is a reason to lose the result.
void CopyOwnerAndPermissions(const struct stat& old, const Descriptor& file) {
  [[maybe_unused]] const bool has_group = fchown(file.number(), old.st_uid, old.st_gid) == 0 ||
                                          fchown(file.number(), -1, old.st_gid) == 0;
  [[maybe_unused]] const bool has_mode = fchmod(file.number(), old.st_mode & ACCESSPERMS) == 0;
}

// The system dates files only to some milliseconds, and soon uses an inode again. So two drafts of
// one size could have one stamp. Where the exact time cannot be set, the rough one must do.
void DateExactly(const Descriptor& file) {
  timespec now{};
  if (clock_gettime(CLOCK_REALTIME, &now) != 0) return;
  const std::array<timespec, 2> read_and_written = {now, now};
  [[maybe_unused]] const bool dated = futimens(file.number(), read_and_written.data()) == 0;
}

}  // namespace

Draft::Draft(const std::string& path, absl::string_view bytes)
    : Draft(path, FollowLinks(path), true, bytes) {}

Draft Draft::Beside(const std::string& path, absl::string_view bytes) {
  return {path, path, false, bytes};
}

// In the folder of the target, so that renaming cannot cross a file system.
Draft::Draft(std::string path, std::string target, bool replaces, absl::string_view bytes)
    : path_(std::move(path)), target_(std::move(target)) {
  static std::atomic<int64_t> count = 0;
  struct stat old {};
  const bool has_old = replaces && stat(target_.c_str(), &old) == 0;
  const mode_t mode = has_old ? old.st_mode & ACCESSPERMS : kNewFileMode;
  Descriptor file;
  do {
    name_ = absl::StrCat(FolderOf(target_), "/", kDraftStart, getpid(), "-", ++count, kDraftEnd);
    file = Descriptor(open(name_.c_str(), O_RDWR | O_CLOEXEC | O_CREAT | O_EXCL, mode));
  } while (!file && (errno == EEXIST || errno == EINTR));
  if (!file) CheckWritten(path_, errno);
  if (has_old) CopyOwnerAndPermissions(old, file);
  int error = file.Write(bytes);
  if (error == 0) DateExactly(file);
  if (error == 0) error = Sync(file);
  if (error == 0) error = ReadBack(file, bytes);
  if (error == 0) error = file.Close();
  struct stat written {};
  if (error == 0 && stat(name_.c_str(), &written) != 0) error = errno;
  if (error != 0) unlink(name_.c_str());
  CheckWritten(path_, error);
  stamp_ = StampFrom(written);
}

// After a renaming there is nothing left to remove.
Draft::~Draft() { unlink(name_.c_str()); }

void Draft::Replace() {
  if (std::rename(name_.c_str(), target_.c_str()) != 0) CheckWritten(path_, errno);
}

bool Draft::SaveAsNew(const std::string& name) { return LinkOrMove(name_, name); }

bool LinkOrMove(const std::string& file, const std::string& name) {
  if (link(file.c_str(), name.c_str()) == 0) return true;
  if (errno == EEXIST) return false;
  // Renaming would replace whatever is there, so an empty file claims the name first.
  if (!Descriptor(open(name.c_str(), O_WRONLY | O_CLOEXEC | O_CREAT | O_EXCL, kNewFileMode))) {
    if (errno == EEXIST) return false;
    CheckWritten(name, errno);
  }
  if (std::rename(file.c_str(), name.c_str()) != 0) {
    const int error = errno;
    unlink(name.c_str());
    CheckWritten(name, error);
  }
  return true;
}

void SyncFolderOf(const std::string& path) {
  // One may be allowed to write to a folder, and not to open it.
  const Descriptor folder(open(FolderOf(path).c_str(), O_RDONLY | O_CLOEXEC | O_DIRECTORY));
  if (folder) CheckWritten(path, Sync(folder));
}

}  // namespace omegabound
