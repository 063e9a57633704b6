// The bytes of a file, of standard input or of a string, unpacked if they are zstd.
#pragma once

#include <zstd.h>

#include <cstdint>
#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "absl/strings/string_view.h"
#include "common/io/descriptor.h"
#include "common/limits.h"

namespace omegabound {

// Each call gives the next bytes, valid until the call after it. They are empty at the end.
using Chunks = std::function<absl::string_view()>;

// Read in chunks, and as often as needed, so that limits are checked before memory is spent.
class Input {
 public:
  // "-" is standard input.
  static Input Open(const std::string& path, int64_t most_bytes = limits::kFileBytes);
  // `bytes` must outlive the Input.
  static Input FromBytes(absl::string_view bytes);
  // Copies the chunks that `next` gives, up to an empty one, to a file that has no name.
  static Input Spool(const Chunks& next, int64_t most_bytes);

  void Rewind();
  // The next unpacked bytes, valid until the next call. Empty at the end.
  absl::string_view Next();
  // Since Rewind.
  bool IsCompressed() const { return zstd_ != nullptr; }

  // These three are about the file as it is stored, compressed or not.
  void CheckSize(int64_t most_bytes) const;
  std::string Raw();
  // Takes no memory of its own. Valid while the Input lives.
  absl::string_view Map();

 private:
  struct FreeContext {
    void operator()(ZSTD_DCtx* context) const { ZSTD_freeDCtx(context); }
  };

  Input() = default;
  absl::string_view NextStored();
  absl::string_view NextUnpacked();

  Descriptor file_;
  std::shared_ptr<void> mapping_;
  absl::string_view bytes_;  // Of the mapping, or in place of a file.
  int64_t size_ = 0;
  int64_t position_ = 0;
  std::unique_ptr<ZSTD_DCtx, FreeContext> zstd_;
  absl::string_view packed_;
  bool frame_is_whole_ = true;
  int64_t unpacked_bytes_ = 0;
  std::vector<char> stored_buffer_;
  std::vector<char> unpacked_buffer_;
};

// How messages name the file at `path`.
std::string DisplayName(const std::string& path);

}  // namespace omegabound
