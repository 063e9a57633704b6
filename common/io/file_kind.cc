#include "common/io/file_kind.h"

#include <algorithm>
#include <array>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"

namespace omegabound {
namespace {

struct Signature {
  size_t offset;
  const char* bytes;
  const char* kind;
  const char* advice;
};

constexpr const char* kCertifyIt = "; `certify FILE --q N` makes a certificate of a point";
constexpr const char* kDownloadIt = "; download the raw file instead";

constexpr auto kSignatures = std::to_array<Signature>({
    {0, "\x1f\x8b", "compressed with gzip", "; unpack it with gunzip"},
    {0, "BZh", "compressed with bzip2", "; unpack it with bunzip2"},
    {0,
     "\xfd"
     "7zXZ",
     "compressed with xz", "; unpack it with unxz"},
    {0, "7z\xbc\xaf", "a 7-Zip archive", "; unpack it"},
    {0, "Rar!", "a RAR archive", "; unpack it"},
    {257, "ustar", "a tar archive", "; unpack it"},
    {0, "PK\3\4", "a zip archive, such as NumPy's", kCertifyIt},
    {0, "\x93NUMPY", "a NumPy array", kCertifyIt},
    {0, "MATLAB", "a MATLAB file", kCertifyIt},
    {0, "# Created by Octave", "an Octave text file", kCertifyIt},
    {0, "Octave-1-", "in Octave's binary format", "; save it with -v7 or -text"},
    {0, "\x89HDF", "an HDF5 file, but not MATLAB's", "; save the vector as .npy or .mat"},
    {0, "\x80\2", "a Python pickle", "; save the vector with numpy.save"},
    {0, "\x80\3", "a Python pickle", "; save the vector with numpy.save"},
    {0, "\x80\4", "a Python pickle", "; save the vector with numpy.save"},
    {0, "\x80\5", "a Python pickle", "; save the vector with numpy.save"},
    {0, "\xd0\xcf\x11\xe0", "an old Excel or Word file", "; save the vector as CSV"},
    {0, "PAR1", "a Parquet table", "; save the vector as .npy or CSV"},
    {0, "version https://git-lfs", "a Git LFS pointer", "; fetch the file with git lfs pull"},
    {0, "%PDF", "a PDF document", ""},
    {0, "\x89PNG", "a PNG image", ""},
    {0, "\xff\xd8\xff", "a JPEG image", ""},
    {0,
     "\x7f"
     "ELF",
     "a program", ""},
});

// Enough to tell text from other data.
constexpr size_t kTellingBytes = 512;

}  // namespace

bool StartsLikeJson(absl::string_view start) {
  const auto* first = std::find_if(start.begin(), start.end(), [](char c) {
    const bool of_byte_order_mark = absl::StrContains("\xef\xbb\xbf\xfe\xff", c);
    return c != '\0' && !absl::ascii_isspace(c) && !of_byte_order_mark;
  });
  return first == start.end() ? !start.empty() && start.find_first_not_of('\0') != start.npos
                              : *first == '{' || *first == '[';
}

bool StartsLikeText(absl::string_view start) {
  const bool wide = absl::StartsWith(start, "\xff\xfe") || absl::StartsWith(start, "\xfe\xff");
  start = start.substr(0, kTellingBytes);
  return wide || std::none_of(start.begin(), start.end(), [](char c) {
           return absl::ascii_iscntrl(c) && !absl::ascii_isspace(c);
         });
}

std::string KnownKind(absl::string_view start) {
  if (start.empty()) return "is empty";
  for (const auto& [offset, bytes, kind, advice] : kSignatures) {
    if (offset < start.size() && absl::StartsWith(start.substr(offset), bytes)) {
      return absl::StrCat("is ", kind, advice);
    }
  }
  if (absl::StartsWith(absl::StripLeadingAsciiWhitespace(start), "<")) {
    return absl::StrCat("is a web page, or other HTML or XML", kDownloadIt);
  }
  return "";
}

}  // namespace omegabound
