#include "common/io/input.h"

#include <fcntl.h>
#include <poll.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zstd_errors.h>

#include <cerrno>
#include <cstring>

#include "absl/strings/match.h"
#include "common/failure.h"
#include "common/work/watch.h"

namespace omegabound {
namespace {

constexpr size_t kChunkBytes = size_t{1} << 17;

[[noreturn]] void CannotRead() { Fail("cannot be read: ", std::strerror(errno)); }

void CheckZstd(size_t result) {
  const ZSTD_ErrorCode code = ZSTD_getErrorCode(result);
  if (code == ZSTD_error_memory_allocation) throw std::bad_alloc();
  if (code == ZSTD_error_frameParameter_windowTooLarge) {
    Fail("its zstd window is past the limit of ", 1 << (limits::kZstdWindowLog - 20),
         " MiB; compress it again, with --long=", limits::kZstdWindowLog, " at most");
  }
  if (code != ZSTD_error_no_error) Fail("its zstd data is damaged: ", ZSTD_getErrorName(result));
}

bool IsZstd(absl::string_view start) {
  // pzstd opens with a skippable frame, whose first byte is free in its low four bits.
  const bool skippable =
      start.size() >= 4 && (start[0] & 0xf0) == 0x50 && start.substr(1, 3) == "\x2a\x4d\x18";
  return skippable || absl::StartsWith(start, "\x28\xb5\x2f\xfd");
}

}  // namespace

Input Input::Open(const std::string& path, int64_t most_bytes) {
  // Without O_NONBLOCK, opening a pipe would wait for its writer.
  Descriptor file(path == "-" ? dup(STDIN_FILENO)
                              : open(path.c_str(), O_RDONLY | O_CLOEXEC | O_NONBLOCK));
  struct stat status {};
  if (!file || fstat(file.number(), &status) != 0) CannotRead();
  if (S_ISDIR(status.st_mode)) Fail("is a folder, not a file");
  if (S_ISREG(status.st_mode)) {
    Input input;
    input.file_ = std::move(file);
    input.size_ = status.st_size;
    input.CheckSize(most_bytes);
    return input;
  }
  // A pipe can be read only once.
  std::vector<char> chunk(kChunkBytes);
  const auto next = [&]() -> absl::string_view {
    for (;;) {
      file.Await(POLLIN);
      const ssize_t count = read(file.number(), chunk.data(), chunk.size());
      if (count >= 0) return {chunk.data(), static_cast<size_t>(count)};
      if (errno != EINTR && errno != EAGAIN) CannotRead();
    }
  };
  return Spool(next, most_bytes);
}

Input Input::FromBytes(absl::string_view bytes) {
  Input input;
  input.bytes_ = bytes;
  input.size_ = std::ssize(bytes);
  input.CheckSize(limits::kFileBytes);
  return input;
}

Input Input::Spool(const Chunks& next, int64_t most_bytes) {
  Input input;
  input.file_ = std::move(TemporaryFile().descriptor);
  for (absl::string_view chunk = next(); !chunk.empty(); chunk = next()) {
    Heartbeat({"reading"});
    input.size_ += std::ssize(chunk);
    input.CheckSize(most_bytes);
    if (const int error = input.file_.Write(chunk); error != 0) {
      Fail("cannot be copied to a temporary file: ", std::strerror(error));
    }
  }
  return input;
}

void Input::CheckSize(int64_t most_bytes) const {
  if (size_ > most_bytes) Fail("is past the limit of ", most_bytes, " bytes");
}

void Input::Rewind() {
  position_ = 0;
  unpacked_bytes_ = 0;
  frame_is_whole_ = true;
  packed_ = NextStored();
  zstd_.reset();
  if (!IsZstd(packed_)) return;
  zstd_.reset(ZSTD_createDCtx());
  if (!zstd_) throw std::bad_alloc();
  CheckZstd(ZSTD_DCtx_setParameter(zstd_.get(), ZSTD_d_windowLogMax, limits::kZstdWindowLog));
}

absl::string_view Input::Next() {
  if (zstd_) return NextUnpacked();
  return packed_.empty() ? NextStored() : std::exchange(packed_, {});
}

std::string Input::Raw() {
  Rewind();
  std::string raw;
  for (auto chunk = packed_; !chunk.empty(); chunk = NextStored()) absl::StrAppend(&raw, chunk);
  return raw;
}

absl::string_view Input::Map() {
  if (!file_ || mapping_ || size_ == 0) return bytes_;
  const auto size = static_cast<size_t>(size_);
  void* memory = mmap(nullptr, size, PROT_READ, MAP_PRIVATE, file_.number(), 0);
  if (memory == MAP_FAILED) CannotRead();  // NOLINT(performance-no-int-to-ptr)
  mapping_.reset(memory, [size](void* mapped) { munmap(mapped, size); });
  return bytes_ = {static_cast<const char*>(memory), size};
}

absl::string_view Input::NextStored() {
  // Small inputs, such as the built-in recipes, are never cut short.
  if (size_ > static_cast<int64_t>(kChunkBytes)) Heartbeat({"reading", position_, size_});
  absl::string_view chunk;
  if (file_) {
    stored_buffer_.resize(kChunkBytes);
    const ssize_t count = pread(file_.number(), stored_buffer_.data(), kChunkBytes, position_);
    if (count < 0) CannotRead();
    chunk = {stored_buffer_.data(), static_cast<size_t>(count)};
  } else {
    chunk = bytes_.substr(position_, kChunkBytes);
  }
  position_ += std::ssize(chunk);
  return chunk;
}

absl::string_view Input::NextUnpacked() {
  if (unpacked_bytes_ > static_cast<int64_t>(kChunkBytes)) Heartbeat({"reading", position_, size_});
  unpacked_buffer_.resize(kChunkBytes);
  ZSTD_outBuffer out = {unpacked_buffer_.data(), kChunkBytes, 0};
  while (out.pos == 0) {
    if (packed_.empty()) packed_ = NextStored();
    if (packed_.empty() && frame_is_whole_) break;
    ZSTD_inBuffer in = {packed_.data(), packed_.size(), 0};
    const size_t result = ZSTD_decompressStream(zstd_.get(), &out, &in);
    CheckZstd(result);
    frame_is_whole_ = result == 0;
    if (packed_.empty() && out.pos == 0 && !frame_is_whole_) {
      Fail("is cut off: its zstd data ends early");
    }
    packed_.remove_prefix(in.pos);
  }
  unpacked_bytes_ += static_cast<int64_t>(out.pos);
  if (unpacked_bytes_ > limits::kUnpackedBytes) {
    Fail("unpacks to more than the limit of ", limits::kUnpackedBytes, " bytes");
  }
  return {unpacked_buffer_.data(), out.pos};
}

std::string DisplayName(const std::string& path) { return path == "-" ? "standard input" : path; }

}  // namespace omegabound
