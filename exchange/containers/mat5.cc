// Reads MATLAB 5 files. mat5_format.h has the format, and why no library reads it for us.
#include <memory>

#include "absl/strings/match.h"
#include "common/failure.h"
#include "exchange/containers/binary_numbers.h"
#include "exchange/containers/container.h"
#include "exchange/containers/deflate.h"
#include "exchange/containers/mat5_format.h"
#include "exchange/containers/variables.h"
#include "exchange/limits.h"

namespace omegabound::exchange {
namespace mat5 {
namespace {

// Enough for a variable's flags, dimensions and name, and the tag of its numbers.
constexpr size_t kPreambleBytes = 512;

struct Element {
  uint32_t type;
  uint32_t size;
  absl::string_view data;  // Shorter than `size` if the input ends first.
};

// Elements in a row.
class Elements {
 public:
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
    const size_t padding = element.type == kCompressed ? 0 : PaddingAfter(element.size);
    rest_.remove_prefix(std::min(rest_.size(), kTagBytes + (small ? 0 : element.size + padding)));
    return element;
  }

  Element NextWhole() {
    const Element element = Next();
    if (element.data.size() != element.size) Damaged();
    return element;
  }

  bool AtEnd() const { return rest_.empty(); }

 private:
  absl::string_view rest_;
  bool big_endian_;
};

NumberType StoredType(uint32_t code, bool big_endian) {
  for (const auto& [known, kind, width] :
       std::initializer_list<std::tuple<uint32_t, char, size_t>>{{kDouble, 'f', 8},
                                                                 {kSingle, 'f', 4},
                                                                 {kInt8, 'i', 1},
                                                                 {kUint8, 'u', 1},
                                                                 {kInt16, 'i', 2},
                                                                 {kUint16, 'u', 2},
                                                                 {kInt32, 'i', 4},
                                                                 {kUint32, 'u', 4},
                                                                 {kInt64, 'i', 8},
                                                                 {kUint64, 'u', 8}}) {
    if (code == known) return {kind, width, big_endian};
  }
  Damaged();
}

// The first elements of a variable.
struct Preamble {
  // Takes them from `parts`.
  explicit Preamble(Elements& parts) : flags(parts.Word(parts.Next().data, 0)) {
    if (Class() != kOpaqueClass) {  // That class alone has no dimensions.
      const absl::string_view dimensions = parts.Next().data.substr(0, kPreambleBytes);
      while (4 * shape.size() < dimensions.size()) {
        shape.push_back(parts.Word(dimensions, shape.size()));
      }
    }
    name = std::string(parts.Next().data.substr(0, kPreambleBytes));
  }

  uint32_t Class() const { return flags & kClassMask; }
  bool IsReal() const {
    return (Class() == kDoubleClass || Class() == kSingleClass) &&
           (flags & (kComplexFlag | kLogicalFlag)) == 0;
  }

  uint32_t flags;
  std::vector<uint64_t> shape;
  std::string name;
};

// It must outlive the variables that it lists, which point into what it has unpacked.
class Reader {
 public:
  explicit Reader(bool big_endian) : big_endian_(big_endian) {}

  std::vector<Variable> TopLevel(absl::string_view after_header) {
    std::vector<Variable> variables;
    for (Elements elements(after_header, big_endian_); !elements.AtEnd();) {
      AddVariable(variables, Describe(elements.NextWhole()));
    }
    // What has no name is MATLAB's own store for its objects.
    std::erase_if(variables, [](const Variable& variable) { return variable.name.empty(); });
    return variables;
  }

 private:
  Variable Describe(const Element& stored) {
    std::string start;
    Element matrix = stored;
    if (stored.type == kCompressed) {
      start = UnpackZlib(stored.data, kPreambleBytes);
      matrix = Elements(start, big_endian_).Next();
    }
    if (matrix.type != kMatrix || matrix.size == 0) return {.name = "", .refusal = kNotReal};
    Elements parts(matrix.data, big_endian_);
    const Preamble preamble(parts);
    Variable variable = {preamble.name, preamble.shape};
    const size_t size = matrix.size;
    if (preamble.IsReal()) {
      variable.read = [this, stored, size, shape = preamble.shape] {
        if (size > kPreambleBytes + VectorLength(shape) * sizeof(double)) Damaged();
        return Numbers(Contents(stored, size));
      };
    } else if (preamble.Class() == kStructClass || preamble.Class() == kCellClass) {
      variable.members = [this, stored, size] { return Members(Contents(stored, size)); };
    } else {
      variable.refusal = preamble.Class() == kSparseClass ? kSparse : kNotReal;
    }
    return variable;
  }

  // All `size` bytes of a variable, unpacked if need be.
  absl::string_view Contents(const Element& stored, size_t size) {
    if (stored.type != kCompressed) return stored.data;
    unpacked_bytes_ += size;
    if (unpacked_bytes_ > limits::kMatlabUnpackedBytes) {
      Fail("its structs and cell arrays unpack to more than the limit of ",
           limits::kMatlabUnpackedBytes, " bytes; save the vector alone");
    }
    // Asking for one byte more than there is makes zlib compare the checksum.
    unpacked_.push_back(
        std::make_unique<std::string>(UnpackZlib(stored.data, kTagBytes + size + 1)));
    if (unpacked_.back()->size() != kTagBytes + size) Damaged();
    return absl::string_view(*unpacked_.back()).substr(kTagBytes);
  }

  NumberList Numbers(absl::string_view contents) const {
    Elements parts(contents, big_endian_);
    const Preamble preamble(parts);
    const uint64_t length = VectorLength(preamble.shape);
    const Element values = parts.NextWhole();
    const NumberType type = StoredType(values.type, big_endian_);
    if (values.size != type.width * length || !parts.AtEnd()) Damaged();
    NumberList list = {{}, preamble.Class() == kSingleClass};
    list.values.reserve(length);
    AppendNumbers(values.data, type, list.values);
    return list;
  }

  // A cell array holds its cells. A struct holds the names of its fields, padded to one width, and
  // then their values; an array of structs has those values for each struct in turn.
  std::vector<Variable> Members(absl::string_view contents) {
    Elements parts(contents, big_endian_);
    const Preamble preamble(parts);
    const bool is_struct = preamble.Class() == kStructClass;
    const size_t width = is_struct ? parts.Word(parts.NextWhole().data, 0) : 0;
    const absl::string_view names = is_struct ? parts.NextWhole().data : "";
    const size_t fields = width == 0 ? 0 : names.size() / width;
    const bool is_array = preamble.shape != std::vector<uint64_t>{1, 1};
    std::vector<Variable> members;
    for (size_t i = 0; !parts.AtEnd(); ++i) {
      Variable member = Describe(parts.NextWhole());
      if (is_struct) {
        if (fields == 0 || (!is_array && i >= fields)) Damaged();
        const absl::string_view padded =
            names.substr(i % fields * width, std::min(width, kPreambleBytes));
        member.name = absl::StrCat(is_array ? absl::StrCat("(", i / fields + 1, ").") : "",
                                   padded.substr(0, padded.find('\0')));
      } else {
        member.name = absl::StrCat("{", i + 1, "}");
      }
      AddVariable(members, std::move(member));
    }
    return members;
  }

  bool big_endian_;
  std::vector<std::unique_ptr<std::string>> unpacked_;
  size_t unpacked_bytes_ = 0;
};

// The text before it is free, and other programs write their own.
absl::string_view VersionOf(absl::string_view file) {
  return file.size() < kHeaderBytes ? "" : file.substr(kHeaderBytes - 4, 4);
}

bool HasVersion(absl::string_view start) {
  return VersionOf(start) == kBigEndianVersion || VersionOf(start) == kLittleEndianVersion;
}

NumberList Read(absl::string_view file, LengthCheck check) {
  if (!HasVersion(file)) Damaged();
  Reader reader(VersionOf(file) == kBigEndianVersion);
  NumberList list = ReadChosenVector(reader.TopLevel(file.substr(kHeaderBytes)), check);
  list.written_by_us = absl::StrContains(file.substr(0, kHeaderBytes), kOurMark);
  return list;
}

}  // namespace
}  // namespace mat5

const Container kMat5 = {[](absl::string_view start) {
                           return mat5::HasVersion(start) || absl::StartsWith(start, "MATLAB");
                         },
                         mat5::Read};

}  // namespace omegabound::exchange
