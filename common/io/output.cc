#include "common/io/output.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zstd.h>

#include <cerrno>
#include <cstring>
#include <filesystem>
#include <memory>

#include "common/failure.h"

namespace omegabound {
namespace {

namespace fs = std::filesystem;

// Digits hardly repeat, so higher levels take far longer and gain little.
constexpr int kCompressionLevel = 9;
constexpr mode_t kNewFileMode = 0666;

[[noreturn]] void CannotWrite(const std::string& path, int error) {
  Fail(path, ": cannot be written: ", std::strerror(error));
}

// Returns 0, or the number of the error.
int WriteFile(const std::string& path, int flags, absl::string_view bytes) {
  const int file = open(path.c_str(), O_WRONLY | O_CLOEXEC | flags, kNewFileMode);
  if (file < 0) return errno;
  int error = 0;
  while (error == 0 && !bytes.empty()) {
    const ssize_t count = write(file, bytes.data(), bytes.size());
    if (count >= 0) bytes.remove_prefix(count);
    if (count < 0 && errno != EINTR) error = errno;
  }
  if (error == 0 && fsync(file) != 0 && errno != EINVAL) error = errno;  // Pipes give EINVAL.
  if (close(file) != 0 && error == 0) error = errno;
  return error;
}

std::string Resolved(const std::string& path) {
  std::error_code error;
  const fs::path target = fs::weakly_canonical(path, error);
  return error ? path : target.string();
}

// Writes beside `target`, so that renaming cannot cross a file system.
std::string WriteDraft(const std::string& path, const std::string& target,
                       absl::string_view bytes) {
  std::string draft = absl::StrCat(target, ".", gettid(), ".part");
  unlink(draft.c_str());
  if (const int error = WriteFile(draft, O_CREAT | O_EXCL, bytes); error != 0) {
    unlink(draft.c_str());
    CannotWrite(path, error);
  }
  return draft;
}

}  // namespace

std::string Compress(absl::string_view bytes) {
  const std::unique_ptr<ZSTD_CCtx, size_t (*)(ZSTD_CCtx*)> zstd(ZSTD_createCCtx(), ZSTD_freeCCtx);
  ZSTD_CCtx_setParameter(zstd.get(), ZSTD_c_compressionLevel, kCompressionLevel);
  ZSTD_CCtx_setParameter(zstd.get(), ZSTD_c_checksumFlag, 1);
  std::string packed(ZSTD_compressBound(bytes.size()), '\0');
  const size_t size =
      ZSTD_compress2(zstd.get(), packed.data(), packed.size(), bytes.data(), bytes.size());
  if (ZSTD_isError(size) != 0) Fail("zstd cannot compress: ", ZSTD_getErrorName(size));
  packed.resize(size);
  return packed;
}

bool IsStream(const std::string& path) {
  std::error_code ignored;
  return fs::is_other(path, ignored);
}

void CheckWritable(const std::string& path) {
  if (path.empty()) Fail("the output path is empty");
  if (path == "-") Fail("the output must be a file; name /dev/stdout to write to standard output");
  std::error_code ignored;
  if (fs::is_directory(path, ignored)) CannotWrite(path, EISDIR);
  if (fs::exists(path, ignored) && access(path.c_str(), W_OK) != 0) CannotWrite(path, errno);
  if (!IsStream(path)) unlink(WriteDraft(path, Resolved(path), "\n").c_str());
}

void WriteAtomically(const std::string& path, absl::string_view bytes) {
  if (IsStream(path)) return Append(path, bytes);
  const std::string target = Resolved(path);
  const std::string draft = WriteDraft(path, target, bytes);
  struct stat old {};
  if (stat(target.c_str(), &old) == 0) chmod(draft.c_str(), old.st_mode);
  if (std::rename(draft.c_str(), target.c_str()) != 0) {
    const int error = errno;
    unlink(draft.c_str());
    CannotWrite(path, error);
  }
}

void Append(const std::string& path, absl::string_view bytes) {
  if (const int error = WriteFile(path, O_CREAT | O_APPEND, bytes); error != 0) {
    CannotWrite(path, error);
  }
}

}  // namespace omegabound
