#include "common/io/output.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zstd.h>

#include <atomic>
#include <cerrno>
#include <csignal>
#include <cstring>
#include <filesystem>
#include <memory>

#include "common/failure.h"
#include "common/io/descriptor.h"
#include "common/threads.h"
#include "common/watch.h"

namespace omegabound {
namespace {

namespace fs = std::filesystem;

// Digits hardly repeat, so higher levels take far longer and gain little.
constexpr int kCompressionLevel = 6;
constexpr size_t kCompressionChunk = size_t{1} << 20;
constexpr mode_t kNewFileMode = 0666;
constexpr int kMostLinks = 40;
constexpr const char* kDraftStart = ".omegabound-";
constexpr const char* kDraftEnd = ".part";

[[noreturn]] void CannotWrite(const std::string& path, absl::string_view cause) {
  Fail(path == "-" ? "standard output" : path, ": cannot be written: ", cause);
}

void CheckWritten(const std::string& path, int error) {
  if (error != 0) CannotWrite(path, std::strerror(error));
}

bool SameFile(const struct stat& a, const struct stat& b) {
  return a.st_dev == b.st_dev && a.st_ino == b.st_ino;
}

bool IsOpenAs(const std::string& path, int descriptor) {
  struct stat named {};
  struct stat open {};
  return stat(path.c_str(), &named) == 0 && fstat(descriptor, &open) == 0 && SameFile(named, open);
}

std::string FolderOf(const std::string& target) {
  const fs::path folder = fs::path(target).parent_path();
  return folder.empty() ? "." : folder.string();
}

// Puts off signals that would end the process in the middle of a write.
class HeldSignals {
 public:
  HeldSignals(std::initializer_list<int> numbers) {
    sigset_t held;
    sigemptyset(&held);
    for (const int number : numbers) sigaddset(&held, number);
    pthread_sigmask(SIG_BLOCK, &held, &before_);
  }
  HeldSignals(const HeldSignals&) = delete;
  HeldSignals& operator=(const HeldSignals&) = delete;
  ~HeldSignals() { pthread_sigmask(SIG_SETMASK, &before_, nullptr); }

 private:
  sigset_t before_{};
};

// A new file beside `target`, so that renaming cannot cross a file system.
class Draft {
 public:
  Draft(const std::string& path, const std::string& target, absl::string_view bytes) {
    static std::atomic<int64_t> count = 0;
    Descriptor file;
    do {
      name_ = absl::StrCat(FolderOf(target), "/", kDraftStart, getpid(), "-", ++count, kDraftEnd);
      file = Descriptor(open(name_.c_str(), O_WRONLY | O_CLOEXEC | O_CREAT | O_EXCL, kNewFileMode));
    } while (!file && errno == EEXIST);
    if (!file) CheckWritten(path, errno);
    if (struct stat old{}; stat(target.c_str(), &old) == 0) {
      // Only root may give a file away, but anyone may choose among their own groups.
      [[maybe_unused]] const bool kept = fchown(file.number(), old.st_uid, old.st_gid) == 0 ||
                                         fchown(file.number(), -1, old.st_gid) == 0;
      fchmod(file.number(), old.st_mode & ACCESSPERMS);
    }
    int error = file.Write(bytes);
    if (error == 0 && fsync(file.number()) != 0 && errno != EINVAL) error = errno;
    if (error == 0) error = file.Close();
    if (error != 0) unlink(name_.c_str());
    CheckWritten(path, error);
  }
  Draft(const Draft&) = delete;
  Draft& operator=(const Draft&) = delete;
  ~Draft() { unlink(name_.c_str()); }

  const char* name() const { return name_.c_str(); }

 private:
  HeldSignals held_{SIGINT, SIGTERM, SIGHUP};
  std::string name_;
};

// The two cases in which a file can be written to, but not renamed over.
void CheckRenameIsAllowed(const std::string& path, const std::string& target) {
  struct stat file {};
  struct stat folder {};
  if (stat(target.c_str(), &file) != 0 || stat(FolderOf(target).c_str(), &folder) != 0) return;
  const uid_t user = geteuid();
  if ((folder.st_mode & S_ISVTX) != 0 && user != 0 && user != file.st_uid &&
      user != folder.st_uid) {
    CannotWrite(path, "it is another user's file in a sticky folder; choose another name");
  }
#ifdef STATX_ATTR_MOUNT_ROOT
  struct statx details {};
  if (statx(AT_FDCWD, target.c_str(), 0, 0, &details) == 0 &&
      (details.stx_attributes & STATX_ATTR_MOUNT_ROOT) != 0) {
    CannotWrite(path, "it is a mount point, which cannot be replaced; mount its folder instead");
  }
#endif
}

void WriteThrough(const std::string& path, absl::string_view bytes) {
  Descriptor stream;
  if (IsStandardOutput(path) || IsOpenAs(path, STDERR_FILENO)) {
    stream = Descriptor(dup(IsStandardOutput(path) ? STDOUT_FILENO : STDERR_FILENO));
  } else {
    std::error_code ignored;
    for (const bool is_pipe = fs::is_fifo(path, ignored);; WaitForPeer()) {
      stream = Descriptor(open(path.c_str(), O_WRONLY | O_CLOEXEC | O_APPEND | O_NONBLOCK));
      if (stream || !is_pipe || errno != ENXIO) break;  // Which says that no one reads yet.
    }
  }
  CheckWritten(path, stream ? stream.Write(bytes) : errno);
  CheckWritten(path, stream.Close());
}

}  // namespace

std::string Compress(absl::string_view bytes) {
  const std::unique_ptr<ZSTD_CCtx, size_t (*)(ZSTD_CCtx*)> zstd(ZSTD_createCCtx(), ZSTD_freeCCtx);
  if (!zstd) throw std::bad_alloc();
  ZSTD_CCtx_setParameter(zstd.get(), ZSTD_c_compressionLevel, kCompressionLevel);
  ZSTD_CCtx_setParameter(zstd.get(), ZSTD_c_checksumFlag, 1);
  // Any number of workers gives the same bytes. A zstd without threads ignores this.
  if (bytes.size() > 16 * kCompressionChunk) {
    ZSTD_CCtx_setParameter(zstd.get(), ZSTD_c_nbWorkers, DefaultThreads());
  }
  ZSTD_CCtx_setPledgedSrcSize(zstd.get(), bytes.size());
  std::string packed;
  std::string chunk(kCompressionChunk, '\0');
  for (ZSTD_inBuffer in = {bytes.data(), 0, 0};;) {
    Heartbeat({"compressing", static_cast<int64_t>(in.pos), std::ssize(bytes)});
    in.size = std::min(bytes.size(), in.pos + kCompressionChunk);
    const bool last = in.size == bytes.size();
    ZSTD_outBuffer out = {chunk.data(), chunk.size(), 0};
    const size_t left =
        ZSTD_compressStream2(zstd.get(), &out, &in, last ? ZSTD_e_end : ZSTD_e_continue);
    if (ZSTD_isError(left) != 0) Fail("zstd cannot compress: ", ZSTD_getErrorName(left));
    packed.append(chunk, 0, out.pos);
    if (last && left == 0) return packed;
  }
}

std::string FollowLinks(const std::string& path) {
  fs::path target = path;
  for (int links = 0; links < kMostLinks; ++links) {
    std::error_code no_link;
    const fs::path next = fs::read_symlink(target, no_link);
    if (no_link) return target;
    target = target.parent_path() / next;
  }
  CannotWrite(path, std::strerror(ELOOP));
}

bool IsStandardOutput(const std::string& path) {
  return path == "-" || IsOpenAs(path, STDOUT_FILENO);
}

bool IsStream(const std::string& path) {
  if (IsStandardOutput(path) || IsOpenAs(path, STDERR_FILENO)) return true;
  struct stat file {};
  if (stat(path.c_str(), &file) != 0 || S_ISDIR(file.st_mode)) return false;
  // /dev/fd can lead to a file that has no name.
  struct stat named {};
  return !S_ISREG(file.st_mode) || stat(FollowLinks(path).c_str(), &named) != 0 ||
         !SameFile(file, named);
}

void CheckWritable(const std::string& path) {
  if (path.empty()) Fail("the output path is empty");
  if (IsStandardOutput(path)) return;
  if (struct stat file{}; stat(path.c_str(), &file) != 0) {
    // Such as a link that the system will not follow.
    if (errno != ENOENT) CheckWritten(path, errno);
  } else {
    if (S_ISDIR(file.st_mode)) CheckWritten(path, EISDIR);
    if (access(path.c_str(), W_OK) != 0) CheckWritten(path, errno);
  }
  if (IsStream(path)) return;
  const std::string target = FollowLinks(path);
  CheckRenameIsAllowed(path, target);
  const Draft trial(path, target, "\n");
}

bool IsDraftName(const std::string& name) {
  return name.starts_with(kDraftStart) && name.ends_with(kDraftEnd);
}

void WriteAtomically(const std::string& path, absl::string_view bytes) {
  if (IsStream(path)) return WriteThrough(path, bytes);
  const std::string target = FollowLinks(path);
  const Draft draft(path, target, bytes);
  if (std::rename(draft.name(), target.c_str()) != 0) CheckWritten(path, errno);
  // Else a power cut could undo the renaming. Some file systems cannot sync a folder.
  const Descriptor folder(open(FolderOf(target).c_str(), O_RDONLY | O_CLOEXEC | O_DIRECTORY));
  if (folder) fsync(folder.number());
}

}  // namespace omegabound
