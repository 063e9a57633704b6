#include "exchange/containers/xz.h"

#include <lzma.h>

#include <memory>

#include "absl/strings/match.h"
#include "common/failure.h"
#include "common/work/threads.h"
#include "common/work/watch.h"
#include "exchange/limits.h"

namespace omegabound::exchange {
namespace {

constexpr size_t kXzChunkBytes = size_t{1} << 17;
constexpr uint32_t kXzPreset = 1;
constexpr uint32_t kXzPollMilliseconds = 50;

class XzStream {
 public:
  XzStream(absl::string_view input, const char* activity)
      : activity_(activity), size_(std::ssize(input)), chunk_(kXzChunkBytes, '\0') {
    stream.next_in = reinterpret_cast<const uint8_t*>(input.data());
    stream.avail_in = input.size();
  }
  XzStream(const XzStream&) = delete;
  XzStream& operator=(const XzStream&) = delete;
  ~XzStream() { lzma_end(&stream); }

  static void Check(lzma_ret result) {
    if (result == LZMA_OK || result == LZMA_STREAM_END) return;
    if (result == LZMA_MEM_ERROR) throw std::bad_alloc();
    if (result == LZMA_MEMLIMIT_ERROR) {
      Fail("its xz data needs more than the limit of ", limits::kXzMemoryBytes, " bytes to unpack");
    }
    if (result == LZMA_OPTIONS_ERROR || result == LZMA_PROG_ERROR) {
      Fail("needs xz options that this liblzma does not have");
    }
    Fail("its xz data is cut off or damaged");
  }

  // Empty at the end.
  absl::string_view Next() {
    stream.next_out = reinterpret_cast<uint8_t*>(chunk_.data());
    stream.avail_out = chunk_.size();
    while (!ended_ && stream.avail_out > 0) {
      Heartbeat({activity_, static_cast<int64_t>(stream.total_in), size_});
      const lzma_ret result = lzma_code(&stream, LZMA_FINISH);
      Check(result);
      ended_ = result == LZMA_STREAM_END;
    }
    return {chunk_.data(), chunk_.size() - stream.avail_out};
  }

  lzma_stream stream = LZMA_STREAM_INIT;

 private:
  const char* activity_;
  int64_t size_;
  std::string chunk_;
  bool ended_ = false;
};

struct XzDecoder : XzStream {
  explicit XzDecoder(absl::string_view packed) : XzStream(packed, "unpacking") {
    Check(lzma_stream_decoder(&stream, limits::kXzMemoryBytes, LZMA_CONCATENATED));
  }
};

}  // namespace

bool IsXz(absl::string_view start) {
  return absl::StartsWith(start,
                          "\xfd"
                          "7zXZ");
}

Chunks UnpackXz(absl::string_view packed) {
  return [decoder = std::make_shared<XzDecoder>(packed)] { return decoder->Next(); };
}

std::string PackXz(absl::string_view bytes) {
  XzStream encoder(bytes, "compressing");
  lzma_mt options{};
  options.threads = DefaultThreads();
  options.timeout = kXzPollMilliseconds;
  options.preset = kXzPreset;
  options.check = LZMA_CHECK_CRC64;
  XzStream::Check(lzma_stream_encoder_mt(&encoder.stream, &options));
  std::string packed;
  for (auto chunk = encoder.Next(); !chunk.empty(); chunk = encoder.Next()) {
    absl::StrAppend(&packed, chunk);
  }
  return packed;
}

}  // namespace omegabound::exchange
