// Zip archives in memory, through libzip. Members stream, both ways.
#pragma once

#include <functional>
#include <map>
#include <memory>
#include <string>
#include <vector>

#include "exchange/containers/npy.h"

struct zip;

namespace omegabound::exchange {

// A zip archive ends with a record that says how many members it has, within this many bytes.
inline constexpr size_t kZipEndingBytes = (1 << 16) + 256;

// Fails if the record is missing, or its count is past our limit. `file` may be the ending alone.
void CheckZipEnding(absl::string_view file);

class ZipReader {
 public:
  // `file` must outlive the reader, and the reader its sources.
  explicit ZipReader(absl::string_view file);

  // The index of each name; of two members with one name, the last.
  const std::map<std::string, uint64_t>& members() const { return members_; }
  std::string Comment() const;
  // Fails on a wrong checksum as it gives the last bytes.
  ByteSource Open(const std::string& name) const;

 private:
  std::shared_ptr<::zip> archive_;
  std::map<std::string, uint64_t> members_;
};

// A header, then `count` items of one width.
struct ZipMember {
  std::string name;
  std::string header;
  size_t count;
  size_t width;
  std::function<void(size_t index, char* zeroed_item)> write;
};

std::string ZipBytes(const std::vector<ZipMember>& members, bool deflated,
                     absl::string_view comment);

}  // namespace omegabound::exchange
