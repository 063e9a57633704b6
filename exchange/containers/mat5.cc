// MATLAB 5, up to -v7. matio would trust the sizes that a damaged file states, and allocate
// gigabytes. Checking them takes all the parsing that there is, so matio gives only its constants.
#include <matio.h>
#include <zlib.h>

#include <optional>

#include "absl/strings/match.h"
#include "common/failure.h"
#include "exchange/containers/binary_numbers.h"
#include "exchange/containers/container.h"
#include "exchange/limits.h"

namespace omegabound::exchange {
namespace {

constexpr size_t kHeaderBytes = 128;
constexpr size_t kTagBytes = 8;
// Enough for a variable's flags, dimensions and name.
constexpr size_t kPreambleBytes = 512;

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
    return static_cast<uint32_t>(UnsignedFrom(bytes.substr(4 * index, 4), big_endian_));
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

NumberType StoredType(uint32_t code, bool big_endian) {
  for (const auto& [known, kind] :
       std::initializer_list<std::pair<matio_types, char>>{{MAT_T_DOUBLE, 'f'},
                                                           {MAT_T_SINGLE, 'f'},
                                                           {MAT_T_INT8, 'i'},
                                                           {MAT_T_UINT8, 'u'},
                                                           {MAT_T_INT16, 'i'},
                                                           {MAT_T_UINT16, 'u'},
                                                           {MAT_T_INT32, 'i'},
                                                           {MAT_T_UINT32, 'u'},
                                                           {MAT_T_INT64, 'i'},
                                                           {MAT_T_UINT64, 'u'}}) {
    if (code == static_cast<uint32_t>(known)) return {kind, Mat_SizeOf(known), big_endian};
  }
  Damaged();
}

// A variable as the file stores it, compressed or not.
class Mat5Variable {
 public:
  Mat5Variable(absl::string_view stored, const Elements::Element& element, bool big_endian)
      : stored_(stored), element_(element), big_endian_(big_endian) {}

  bool IsWanted() const {
    const std::string start = Start(kPreambleBytes, false);
    const Elements::Element matrix = Elements(start, big_endian_).Next();
    if (matrix.type != MAT_T_MATRIX || matrix.size == 0) return false;
    Elements parts(matrix.data, big_endian_);
    parts.Next();
    parts.Next();
    return parts.Next().data == kVariable;
  }

  NumberList Read(LengthCheck check) const {
    const std::string start = Start(kPreambleBytes, false);
    const Elements::Element matrix = Elements(start, big_endian_).Next();
    Elements parts(matrix.data, big_endian_);
    const uint32_t kind = parts.Word(parts.Next().data, 0) & (0xff | MAT_F_COMPLEX | MAT_F_LOGICAL);
    if (kind != MAT_C_DOUBLE && kind != MAT_C_SINGLE) FailAsNotReal();
    const absl::string_view dimensions = parts.Next().data;
    std::vector<uint64_t> shape;
    while (4 * shape.size() < dimensions.size())
      shape.push_back(parts.Word(dimensions, shape.size()));
    const uint64_t length = VectorLength(shape);
    check(length);
    parts.Next();
    const size_t preamble = matrix.data.size() - parts.rest().size();
    const Elements::Element values = parts.Next();
    const NumberType type = StoredType(values.type, big_endian_);
    const size_t values_end = preamble + kTagBytes + values.size;
    if (values.size != type.width * length || matrix.size < values_end ||
        matrix.size > values_end + 2 * kTagBytes) {
      Damaged();
    }
    const std::string whole = Start(kTagBytes + matrix.size, true);
    if (whole.size() != kTagBytes + matrix.size) Damaged();
    NumberList list = {{}, kind == MAT_C_SINGLE};
    list.values.reserve(length);
    AppendNumbers(absl::string_view(whole).substr(2 * kTagBytes + preamble, values.size), type,
                  list.values);
    return list;
  }

 private:
  std::string Start(size_t size, bool whole) const {
    return element_.type == MAT_T_COMPRESSED ? Inflate(element_.data, size, whole)
                                             : std::string(stored_.substr(0, size));
  }

  absl::string_view stored_;
  Elements::Element element_;
  bool big_endian_;
};

// The text before it is free, and other programs write their own.
absl::string_view VersionOf(absl::string_view file) {
  return file.size() < kHeaderBytes ? "" : file.substr(kHeaderBytes - 4, 4);
}

constexpr absl::string_view kBigEndianVersion("\1\0MI", 4);
constexpr absl::string_view kLittleEndianVersion("\0\1IM", 4);

bool IsMat5(absl::string_view start) {
  return VersionOf(start) == kBigEndianVersion || VersionOf(start) == kLittleEndianVersion;
}

NumberList ReadMat5(absl::string_view file, LengthCheck check) {
  if (!IsMat5(file)) Damaged();
  const bool big_endian = VersionOf(file) == kBigEndianVersion;
  std::optional<Mat5Variable> last;  // As `save -append` leaves it.
  Elements variables(file.substr(kHeaderBytes), big_endian);
  for (int64_t count = 1; !variables.rest().empty(); ++count) {
    if (count > limits::kMembers) Fail("is past the limit of ", limits::kMembers, " variables");
    const absl::string_view stored = variables.rest();
    const Elements::Element element = variables.Next();
    if (element.data.size() != element.size) Damaged();
    const Mat5Variable variable(stored, element, big_endian);
    if (variable.IsWanted()) last = variable;
  }
  if (!last) FailWithoutVariable();
  NumberList list = last->Read(check);
  list.written_by_us = absl::StrContains(file.substr(0, kHeaderBytes), kOurMark);
  return list;
}

}  // namespace

const Container kMat5 = {
    [](absl::string_view start) { return IsMat5(start) || absl::StartsWith(start, "MATLAB"); },
    ReadMat5};

}  // namespace omegabound::exchange
