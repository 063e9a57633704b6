#include "exchange/containers/deflate.h"

#define ZLIB_CONST
#include <zlib.h>

#include <algorithm>
#include <memory>

#include "absl/strings/match.h"
#include "common/failure.h"
#include "common/work/watch.h"

namespace omegabound::exchange {
namespace {

constexpr size_t kInflateChunkBytes = size_t{1} << 17;
// zlib is told to expect gzip's wrapping, and not its own, by 16 more bits of window.
constexpr int kGzipWindowBits = MAX_WBITS + 16;

class Inflater {
 public:
  Inflater(absl::string_view packed, bool is_gzip) : rest_(packed), is_gzip_(is_gzip) {
    Check(inflateInit2(&stream_, is_gzip ? kGzipWindowBits : MAX_WBITS));
  }
  Inflater(const Inflater&) = delete;
  Inflater& operator=(const Inflater&) = delete;
  ~Inflater() { inflateEnd(&stream_); }

  // The next `count` bytes, or fewer at the end. Valid until the next call.
  absl::string_view Next(size_t count) {
    chunk_.resize(count);
    stream_.next_out = reinterpret_cast<Bytef*>(chunk_.data());
    stream_.avail_out = static_cast<uInt>(count);
    while (!ended_ && stream_.avail_out > 0) {
      Heartbeat({"unpacking"});
      const size_t offered = std::min(rest_.size(), kInflateChunkBytes);
      stream_.next_in = reinterpret_cast<const Bytef*>(rest_.data());
      stream_.avail_in = static_cast<uInt>(offered);
      const int result = inflate(&stream_, Z_NO_FLUSH);
      Check(result);
      rest_.remove_prefix(offered - stream_.avail_in);
      if (result != Z_STREAM_END) continue;
      // A gzip file may be several streams in a row, as `cat` or bgzip leaves it.
      ended_ = !is_gzip_ || rest_.empty();
      if (!ended_) Check(inflateReset(&stream_));
    }
    return {chunk_.data(), count - stream_.avail_out};
  }

 private:
  void Check(int result) const {
    if (result == Z_OK || result == Z_STREAM_END) return;
    if (result == Z_MEM_ERROR) throw std::bad_alloc();
    Fail("its ", is_gzip_ ? "gzip" : "compressed", " data is cut off or damaged");
  }

  z_stream stream_{};
  absl::string_view rest_;
  bool is_gzip_;
  bool ended_ = false;
  std::string chunk_;
};

}  // namespace

bool IsGzip(absl::string_view start) { return absl::StartsWith(start, "\x1f\x8b"); }

Chunks UnpackGzip(absl::string_view packed) {
  return [inflater = std::make_shared<Inflater>(packed, true)] {
    return inflater->Next(kInflateChunkBytes);
  };
}

std::string UnpackZlib(absl::string_view packed, size_t most) {
  Inflater inflater(packed, false);
  std::string bytes;
  while (bytes.size() < most) {
    const absl::string_view chunk =
        inflater.Next(std::min(most - bytes.size(), kInflateChunkBytes));
    if (chunk.empty()) break;
    absl::StrAppend(&bytes, chunk);
  }
  return bytes;
}

std::string PackZlib(absl::string_view bytes) {
  uLongf size = compressBound(bytes.size());
  std::string packed(size, '\0');
  const int result = compress(reinterpret_cast<Bytef*>(packed.data()), &size,
                              reinterpret_cast<const Bytef*>(bytes.data()), bytes.size());
  if (result == Z_MEM_ERROR) throw std::bad_alloc();
  if (result != Z_OK) Fail("zlib cannot compress the file: ", zError(result));
  packed.resize(size);
  return packed;
}

}  // namespace omegabound::exchange
