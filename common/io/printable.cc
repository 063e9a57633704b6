#include "common/io/printable.h"

#include <rapidjson/encodings.h>
#include <rapidjson/memorystream.h>

#include "absl/strings/str_cat.h"

namespace omegabound {
namespace {

constexpr size_t kLongestQuote = 40;

bool IsControl(unsigned code) {
  const bool c0_or_c1 = code < 0x20 || (code >= 0x7f && code < 0xa0);
  const bool line_or_direction_mark = code == 0x200e || code == 0x200f ||
                                      (code >= 0x2028 && code <= 0x202e) ||
                                      (code >= 0x2066 && code <= 0x2069);
  return c0_or_c1 || line_or_direction_mark;
}

}  // namespace

std::string Printable(absl::string_view text) {
  std::string printable;
  while (!text.empty()) {
    rapidjson::MemoryStream stream(text.data(), text.size());
    unsigned code = 0;
    if (rapidjson::UTF8<>::Decode(stream, &code) && !IsControl(code)) {
      absl::StrAppend(&printable, text.substr(0, stream.Tell()));
      text.remove_prefix(stream.Tell());
    } else {
      absl::StrAppend(&printable, "\\x",
                      absl::Hex(static_cast<unsigned char>(text.front()), absl::kZeroPad2));
      text.remove_prefix(1);
    }
  }
  return printable;
}

std::string Quoted(absl::string_view text) {
  return absl::StrCat("\"", Printable(text.substr(0, kLongestQuote)),
                      text.size() > kLongestQuote ? "...\"" : "\"");
}

}  // namespace omegabound
