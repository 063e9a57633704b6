// The bytes of a file, of standard input or of a string, unpacked if they are zstd.
#pragma once

#include <zstd.h>

#include <cstdint>
#include <cstdio>
#include <memory>
#include <string>
#include <vector>

#include "absl/strings/string_view.h"

namespace omegabound {

// Read in chunks, and as often as needed, so that limits are checked before memory is spent.
class Input {
 public:
  // "-" is standard input.
  static Input Open(const std::string& path);
  // `bytes` must outlive the Input.
  static Input FromBytes(absl::string_view bytes);

  void Rewind();
  // The next unpacked bytes, valid until the next call. Empty at the end.
  absl::string_view Next();

  // The file as it is stored, compressed or not.
  std::string Raw();

 private:
  struct Closer {
    void operator()(std::FILE* file) const { std::fclose(file); }
    void operator()(ZSTD_DCtx* context) const { ZSTD_freeDCtx(context); }
  };

  Input() = default;
  absl::string_view NextStored();
  absl::string_view NextUnpacked();

  std::unique_ptr<std::FILE, Closer> file_;
  absl::string_view bytes_;  // Used when there is no file.
  size_t position_ = 0;
  std::unique_ptr<ZSTD_DCtx, Closer> zstd_;
  absl::string_view packed_;
  bool frame_is_whole_ = true;
  int64_t unpacked_bytes_ = 0;
  std::vector<char> stored_buffer_;
  std::vector<char> unpacked_buffer_;
};

// How messages name the file at `path`.
std::string DisplayName(const std::string& path);

}  // namespace omegabound
