#include "common/io/input.h"

#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstring>

#include "absl/strings/match.h"
#include "common/failure.h"
#include "common/limits.h"

namespace omegabound {
namespace {

constexpr size_t kChunkBytes = size_t{1} << 17;

[[noreturn]] void CannotRead() { Fail("cannot be read: ", std::strerror(errno)); }

void CheckSize(int64_t bytes) {
  if (bytes > limits::kFileBytes) Fail("is past the limit of ", limits::kFileBytes, " bytes");
}

bool IsZstd(absl::string_view start) {
  // pzstd opens with a skippable frame, whose first byte is free in its low four bits.
  const bool skippable =
      start.size() >= 4 && (start[0] & 0xf0) == 0x50 && start.substr(1, 3) == "\x2a\x4d\x18";
  return skippable || absl::StartsWith(start, "\x28\xb5\x2f\xfd");
}

}  // namespace

Input Input::Open(const std::string& path) {
  Input input;
  input.file_.reset(path == "-" ? fdopen(dup(STDIN_FILENO), "rb") : std::fopen(path.c_str(), "rb"));
  struct stat status {};
  if (!input.file_ || fstat(fileno(input.file_.get()), &status) != 0) CannotRead();
  if (S_ISDIR(status.st_mode)) Fail("is a folder, not a file");
  if (S_ISREG(status.st_mode)) {
    CheckSize(status.st_size);
    return input;
  }
  // A pipe can be read only once, so it is copied to a file that has no name.
  std::unique_ptr<std::FILE, Closer> copy(std::tmpfile());
  if (!copy) CannotRead();
  int64_t size = 0;
  for (auto chunk = input.NextStored(); !chunk.empty(); chunk = input.NextStored()) {
    size += static_cast<int64_t>(chunk.size());
    CheckSize(size);
    if (std::fwrite(chunk.data(), 1, chunk.size(), copy.get()) != chunk.size()) CannotRead();
  }
  if (std::fflush(copy.get()) != 0) CannotRead();
  input.file_ = std::move(copy);
  return input;
}

Input Input::FromBytes(absl::string_view bytes) {
  CheckSize(static_cast<int64_t>(bytes.size()));
  Input input;
  input.bytes_ = bytes;
  return input;
}

void Input::Rewind() {
  if (file_) std::rewind(file_.get());
  position_ = 0;
  unpacked_bytes_ = 0;
  frame_is_whole_ = true;
  packed_ = NextStored();
  zstd_.reset(IsZstd(packed_) ? ZSTD_createDCtx() : nullptr);
  if (zstd_) ZSTD_DCtx_setParameter(zstd_.get(), ZSTD_d_windowLogMax, limits::kZstdWindowLog);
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

absl::string_view Input::NextStored() {
  if (!file_) {
    const absl::string_view chunk = bytes_.substr(position_, kChunkBytes);
    position_ += chunk.size();
    return chunk;
  }
  stored_buffer_.resize(kChunkBytes);
  const size_t count = std::fread(stored_buffer_.data(), 1, kChunkBytes, file_.get());
  if (std::ferror(file_.get()) != 0) CannotRead();
  return {stored_buffer_.data(), count};
}

absl::string_view Input::NextUnpacked() {
  unpacked_buffer_.resize(kChunkBytes);
  ZSTD_outBuffer out = {unpacked_buffer_.data(), kChunkBytes, 0};
  while (out.pos == 0) {
    if (packed_.empty()) packed_ = NextStored();
    if (packed_.empty() && frame_is_whole_) break;
    ZSTD_inBuffer in = {packed_.data(), packed_.size(), 0};
    const size_t result = ZSTD_decompressStream(zstd_.get(), &out, &in);
    if (ZSTD_isError(result) != 0) Fail("its zstd data is damaged: ", ZSTD_getErrorName(result));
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
