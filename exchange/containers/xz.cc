#include "exchange/containers/xz.h"

#include <lzma.h>

#include "absl/strings/match.h"
#include "common/failure.h"
#include "common/threads.h"
#include "common/watch.h"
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
    Feed(input);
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
    Fail("its xz data is cut off or damaged");
  }

  void Feed(absl::string_view input) {
    stream.next_in = reinterpret_cast<const uint8_t*>(input.data());
    stream.avail_in = input.size();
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

// From the index at the file's end, which takes no unpacking.
uint64_t StatedSize(absl::string_view packed) {
  XzStream reader(packed, "unpacking");
  lzma_index* index = nullptr;
  lzma_ret result =
      lzma_file_info_decoder(&reader.stream, &index, limits::kXzMemoryBytes, packed.size());
  while (result == LZMA_OK || result == LZMA_SEEK_NEEDED) {
    if (result == LZMA_SEEK_NEEDED) reader.Feed(packed.substr(reader.stream.seek_pos));
    result = lzma_code(&reader.stream, LZMA_RUN);
  }
  XzStream::Check(result);
  const uint64_t size = lzma_index_uncompressed_size(index);
  lzma_index_end(index, nullptr);
  return size;
}

}  // namespace

bool IsXz(absl::string_view start) {
  return absl::StartsWith(start,
                          "\xfd"
                          "7zXZ");
}

std::string XzStart(absl::string_view packed) { return std::string(XzDecoder(packed).Next()); }

Input UnpackXz(absl::string_view packed, bool holds_archive) {
  const int64_t most = holds_archive ? limits::kArchiveBytes : limits::kUnpackedBytes;
  const uint64_t stated = StatedSize(packed);
  if (stated > static_cast<uint64_t>(most))
    Fail("unpacks to more than the limit of ", most, " bytes");
  XzDecoder decoder(packed);
  const auto next = [&] {
    const absl::string_view chunk = decoder.Next();
    if (decoder.stream.total_out > stated) XzStream::Check(LZMA_DATA_ERROR);
    return chunk;
  };
  return Input::Spool(next, most);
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
