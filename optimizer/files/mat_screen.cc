#include "optimizer/files/mat_screen.h"

#include <matio.h>
#include <zlib.h>

#include "common/failure.h"

namespace omegabound {
namespace {

constexpr size_t kHeaderBytes = 128;
constexpr size_t kTagBytes = 8;
// Enough for a variable's flags, dimensions and name.
constexpr size_t kPreambleBytes = 512;
// Well above level 4's 6,749,841.
constexpr uint64_t kLongestVector = 20'000'000;

[[noreturn]] void Damaged() { Fail("is cut off or damaged"); }

// Data elements in a row: each has a type, a size and that many bytes.
class Elements {
 public:
  struct Element {
    uint32_t type;
    uint32_t size;
    absl::string_view data;  // Shorter than `size` if the input ends first.
  };

  Elements(absl::string_view bytes, bool big_endian) : rest_(bytes), big_endian_(big_endian) {}

  uint32_t Word(absl::string_view bytes, size_t index) const {
    if (bytes.size() < 4 * (index + 1)) Damaged();
    uint32_t word = 0;
    for (size_t i = 0; i < 4; ++i) {
      word = word << 8 | static_cast<unsigned char>(bytes[4 * index + (big_endian_ ? i : 3 - i)]);
    }
    return word;
  }

  Element Next() {
    const uint32_t first = Word(rest_, 0);
    const bool small = first >> 16 != 0;  // Then the tag's second word is the data.
    Element element = {first & 0xffff, small ? first >> 16 : Word(rest_, 1), {}};
    if (small && element.size > 4) Damaged();
    element.data = rest_.substr(small ? 4 : kTagBytes, element.size);
    const size_t padding =
        element.type == MAT_T_COMPRESSED ? 0 : (kTagBytes - element.size % kTagBytes) % kTagBytes;
    rest_.remove_prefix(std::min(rest_.size(), kTagBytes + (small ? 0 : element.size + padding)));
    return element;
  }

  absl::string_view rest() const { return rest_; }

 private:
  absl::string_view rest_;
  bool big_endian_;
};

// Up to `most` bytes. `whole` demands the end of the stream, and so its checksum.
std::string Inflate(absl::string_view packed, size_t most, bool whole) {
  std::string bytes(most, '\0');
  uLongf size = most;
  const int status = uncompress(reinterpret_cast<Bytef*>(bytes.data()), &size,
                                reinterpret_cast<const Bytef*>(packed.data()), packed.size());
  if (status != Z_OK && (whole || status != Z_BUF_ERROR)) Damaged();
  bytes.resize(size);
  return bytes;
}

// From the start of a variable: the bytes that it takes if it is the wanted one, and else 0.
size_t BytesIfWanted(absl::string_view start, bool big_endian, absl::string_view name) {
  const Elements::Element matrix = Elements(start, big_endian).Next();
  if (matrix.type != MAT_T_MATRIX || matrix.size == 0) return 0;
  Elements parts(matrix.data, big_endian);
  const Elements::Element flags = parts.Next();
  const Elements::Element dimensions = parts.Next();
  const Elements::Element found = parts.Next();
  if (found.data != name) return 0;
  if (flags.type != MAT_T_UINT32 || flags.size != 8 || dimensions.type != MAT_T_INT32 ||
      found.type != MAT_T_INT8 || found.size != name.size()) {
    Damaged();
  }
  const uint64_t rows = parts.Word(dimensions.data, 0);
  const uint64_t columns = parts.Word(dimensions.data, 1);
  const uint32_t kind = parts.Word(flags.data, 0) & (0xff | MAT_F_COMPLEX | MAT_F_LOGICAL);
  if (kind != MAT_C_DOUBLE || dimensions.size != 8 || (rows != 1 && columns != 1)) {
    Fail(name, " is not a row or a column of real doubles");
  }
  if (rows * columns > kLongestVector)
    Fail(name, " is past the limit of ", kLongestVector, " entries");
  const size_t preamble = matrix.data.size() - parts.rest().size();
  const Elements::Element values = parts.Next();
  const size_t width =
      values.type <= MAT_T_UINT64 ? Mat_SizeOf(static_cast<matio_types>(values.type)) : 0;
  const size_t values_end = preamble + (values.size <= 4 ? 0 : kTagBytes) + values.size;
  if (width == 0 || values.size != width * rows * columns || matrix.size < values_end ||
      matrix.size > values_end + 2 * kTagBytes) {
    Damaged();
  }
  return kTagBytes + matrix.size;
}

}  // namespace

std::string ScreenMatFile(absl::string_view file, absl::string_view name) {
  if (file.size() < kHeaderBytes) Damaged();
  const absl::string_view version = file.substr(kHeaderBytes - 4, 4);
  const bool big_endian = version == absl::string_view("\1\0MI", 4);
  if (!big_endian && version != absl::string_view("\0\1IM", 4)) {
    Fail("is not a MATLAB 5 file; save it with -v7, not -v7.3");
  }
  Elements variables(file.substr(kHeaderBytes), big_endian);
  while (!variables.rest().empty()) {
    const absl::string_view stored = variables.rest();
    const Elements::Element element = variables.Next();
    if (element.data.size() != element.size) Damaged();
    const bool packed = element.type == MAT_T_COMPRESSED;
    const std::string start = packed ? Inflate(element.data, kPreambleBytes, false)
                                     : std::string(stored.substr(0, kPreambleBytes));
    const size_t size = BytesIfWanted(start, big_endian, name);
    if (size == 0) continue;
    const std::string variable =
        packed ? Inflate(element.data, size, true) : std::string(stored.substr(0, size));
    if (variable.size() != size) Damaged();
    return absl::StrCat(file.substr(0, kHeaderBytes), variable);
  }
  Fail("has no variable `", name, "`; expected one vector of doubles by that name");
}

}  // namespace omegabound
