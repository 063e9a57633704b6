// NumPy's .npz, a zip of .npy files: with one vector, or with fractions in DeepMind's two ways.
#include <algorithm>
#include <cmath>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/strip.h"
#include "common/failure.h"
#include "common/io/printable.h"
#include "common/work/watch.h"
#include "exchange/containers/container.h"
#include "exchange/containers/xz.h"
#include "exchange/containers/zip.h"
#include "exchange/limits.h"

namespace omegabound::exchange {
namespace {

constexpr const char* kNumerators = "numerators.npy";
constexpr const char* kDenominators = "denominators.npy";
constexpr const char* kBinaryNumerators = "numerators_binary.npy";
constexpr const char* kBinaryDenominators = "denominators_dict_binary.npy";
constexpr const char* kDenominatorIndices = "denominators_indices.npy";
constexpr uint64_t kItemsPerHeartbeat = 4096;

// A member with one integer of any size for each index of its first axis.
class IntegerColumn {
 public:
  IntegerColumn(const ZipReader& archive, const char* name, bool binary)
      : name_(name), binary_(binary), source_(archive.Open(name)), header_(ReadNpyHeader(source_)) {
    if (!header_.refusal.empty()) Fail(name, ": ", header_.refusal);
    const std::vector<uint64_t>& shape = header_.shape;
    const char kind = header_.type.kind;
    if (shape.empty() || (!binary && kind != 'S' && kind != 'U' && kind != 'i' && kind != 'u')) {
      Fail(name, ": expected a list of integers, as text");
    }
    length_ = VectorLength(binary ? std::vector{shape.front()} : shape);
    item_bytes_ = header_.type.width;
    for (size_t axis = 1; binary && axis < shape.size() && item_bytes_ <= limits::kItemBytes;
         ++axis) {
      if (header_.fortran_order && shape[axis] > 1)
        Fail(name, ": is in Fortran order; save it in C order");
      item_bytes_ *= std::min<uint64_t>(shape[axis], limits::kItemBytes + 1);
    }
    if (item_bytes_ > limits::kItemBytes) {
      Fail(name, ": an item is past the limit of ", limits::kItemBytes, " bytes");
    }
    if (item_bytes_ == 0) Damaged();
  }

  uint64_t length() const { return length_; }

  const Integer& Next() {
    if (read_++ % kItemsPerHeartbeat == 0) {
      Heartbeat({"reading", static_cast<int64_t>(read_), static_cast<int64_t>(length_)});
    }
    const absl::string_view item = source_(item_bytes_);
    const char kind = header_.type.kind;
    if (binary_) return FromBytes(item, true, true);
    if (kind == 'i' || kind == 'u') return FromBytes(item, header_.type.big_endian, kind == 'i');
    return FromText(item, kind == 'U' ? 4 : 1);
  }

 private:
  const Integer& FromBytes(absl::string_view item, bool big_endian, bool is_signed) {
    mpz_import(value_.get_mpz_t(), item.size(), big_endian ? 1 : -1, 1, 0, 0, item.data());
    const size_t bits = 8 * item.size();
    if (is_signed && mpz_tstbit(value_.get_mpz_t(), bits - 1) != 0) value_ -= Integer(1) << bits;
    return value_;
  }

  const Integer& FromText(absl::string_view item, size_t letter_bytes) {
    text_.clear();
    for (; !item.empty(); item.remove_prefix(letter_bytes)) {
      const uint64_t letter = UnsignedFrom(item.substr(0, letter_bytes), header_.type.big_endian);
      text_ += letter < 0x80 ? static_cast<char>(letter) : '?';
    }
    text_.erase(text_.find_last_not_of('\0') + 1);  // NumPy pads with zeros.
    std::optional<Integer> plain =
        PlainInteger(absl::StripPrefix(absl::StripAsciiWhitespace(text_), "+"));
    if (!plain) {
      Fail(name_, ": entry ", read_ - 1, ", ", Quoted(text_), ", is no integer of up to ",
           limits::kDigits, " digits");
    }
    return value_ = *std::move(plain);
  }

  const char* name_;
  bool binary_;
  ByteSource source_;
  NpyHeader header_;
  uint64_t length_ = 0;
  uint64_t item_bytes_ = 0;
  uint64_t read_ = 0;
  Integer value_;
  std::string text_;
};

// `denominator` gives each in turn.
template <class NextDenominator>
NumberList Fractions(IntegerColumn& numerators, uint64_t count,
                     const NextDenominator& denominator) {
  if (count != numerators.length()) {
    Fail("has ", numerators.length(), " numerators, but ", count, " denominators");
  }
  NumberList list;
  list.values.reserve(count);
  while (list.values.size() < count) {
    const Integer& below = denominator();
    if (below == 0) Fail("the denominator of entry ", list.values.size(), " is 0");
    list.values.push_back(Quotient(numerators.Next(), below));
  }
  return list;
}

NumberList ReadTextFractions(const ZipReader& archive) {
  IntegerColumn numerators(archive, kNumerators, false);
  IntegerColumn denominators(archive, kDenominators, false);
  return Fractions(numerators, denominators.length(),
                   [&]() -> const Integer& { return denominators.Next(); });
}

NumberList ReadBinaryFractions(const ZipReader& archive) {
  IntegerColumn numerators(archive, kBinaryNumerators, true);
  IntegerColumn rows(archive, kBinaryDenominators, true);
  IntegerColumn indices(archive, kDenominatorIndices, false);
  if (rows.length() > numerators.length()) Fail("has more distinct denominators than entries");
  // Only their leading bits count, and whole they could fill the memory.
  std::vector<std::pair<double, long>> leading(rows.length());
  for (auto& [fraction, bits] : leading) fraction = mpz_get_d_2exp(&bits, rows.Next().get_mpz_t());
  Integer denominator;
  return Fractions(numerators, indices.length(), [&]() -> const Integer& {
    const Integer& index = indices.Next();
    if (index < 0 || index >= leading.size()) {
      Fail(kDenominatorIndices, ": there is no row ", index.get_str());
    }
    const auto [fraction, bits] = leading[index.get_ui()];
    const long exact = std::min<long>(bits, std::numeric_limits<double>::digits);
    denominator = std::ldexp(fraction, static_cast<int>(exact));
    return denominator <<= bits - exact;
  });
}

Variable DescribeMember(const ZipReader& archive, const std::string& member) {
  absl::string_view stem = member;
  if (!absl::ConsumeSuffix(&stem, ".npy")) {
    return {.name = member, .refusal = "is no NumPy array; unpack the zip archive"};
  }
  const auto items = [&archive, member] {
    ByteSource source = archive.Open(member);
    ReadNpyHeader(source);
    return source;
  };
  try {
    return DescribeNpy(std::string(stem), ReadNpyHeader(archive.Open(member)), items);
  } catch (const Failure& failure) {
    // It may have been the vector, so it must not be passed over. As a group that cannot be
    // opened, it stops the search, unless `params` makes a search needless.
    return {.name = std::string(stem),
            .members = [failure]() -> std::vector<Variable> { throw Failure(failure); }};
  }
}

std::vector<Variable> ListNpz(const ZipReader& archive) {
  const auto has = [&](const char* member) { return archive.members().contains(member); };
  // In these three kinds of archive, the members together are one thing.
  if (has(kBinaryNumerators) || has(kNumerators)) {
    const bool binary = has(kBinaryNumerators);
    const IntegerColumn numerators(archive, binary ? kBinaryNumerators : kNumerators, binary);
    return {{"", {numerators.length()}, [&archive, binary] {
               return binary ? ReadBinaryFractions(archive) : ReadTextFractions(archive);
             }}};
  }
  if (has("format.npy") && has("shape.npy") && has("data.npy") &&
      (has("indices.npy") || has("row.npy") || has("coords.npy") || has("offsets.npy"))) {
    Fail(kSparse);
  }
  if (has("xl/workbook.xml")) Fail("is an Excel workbook; save it as CSV");
  std::vector<Variable> variables;
  for (const auto& [member, index] : archive.members()) {
    Heartbeat({"reading"});
    AddVariable(variables, DescribeMember(archive, member));
  }
  return variables;
}

NumberList ReadNpz(absl::string_view file, LengthCheck check) {
  const ZipReader archive(file);
  NumberList list = ReadChosenVector(ListNpz(archive), check);
  list.written_by_us = archive.Comment() == kOurMark;
  return list;
}

size_t MostDigits(const std::vector<Integer>& integers, int base) {
  size_t most = 1;
  for (const Integer& x : integers) most = std::max(most, mpz_sizeinbase(x.get_mpz_t(), base));
  return most;
}

ZipMember TextMember(const char* name, const std::vector<Integer>& integers,
                     const std::vector<uint32_t>* indices) {
  const size_t count = indices == nullptr ? integers.size() : indices->size();
  const size_t width = MostDigits(integers, 10) + 2;  // With a sign, and the NUL that GMP writes.
  return {name, NpyHeaderBytes(absl::StrCat("|S", width), absl::StrCat(count, ",")), count, width,
          [&integers, indices](size_t i, char* item) {
            mpz_get_str(item, 10, integers[indices == nullptr ? i : (*indices)[i]].get_mpz_t());
          }};
}

// Big-endian two's complement.
ZipMember BinaryMember(const char* name, const std::vector<Integer>& integers) {
  const size_t width = MostDigits(integers, 2) / 8 + 1;
  return {name, NpyHeaderBytes("|u1", absl::StrCat(integers.size(), ", ", width)), integers.size(),
          width, [&integers, width, bits = Integer()](size_t i, char* item) mutable {
            mpz_fdiv_r_2exp(bits.get_mpz_t(), integers[i].get_mpz_t(), 8 * width);
            const size_t used = (mpz_sizeinbase(bits.get_mpz_t(), 2) + 7) / 8;
            mpz_export(item + width - used, nullptr, 1, 1, 0, 0, bits.get_mpz_t());
          }};
}

}  // namespace

const Container kNpz = {[](absl::string_view start) {
                          return absl::StartsWith(start, "PK\3\4") ||
                                 absl::StartsWith(start, "PK\5\6");
                        },
                        ReadNpz};

std::string NpzBytes(const ExactList& list) {
  return ZipBytes({TextMember(kNumerators, list.numerators, nullptr),
                   TextMember(kDenominators, list.denominators, &list.denominator_of)},
                  true, kOurMark);
}

std::string NpzXzBytes(const ExactList& list) {
  const size_t count = list.denominator_of.size();
  const ZipMember indices = {kDenominatorIndices, NpyHeaderBytes("<u4", absl::StrCat(count, ",")),
                             count, sizeof(uint32_t), [&list](size_t i, char* item) {
                               for (size_t byte = 0; byte < sizeof(uint32_t); ++byte) {
                                 item[byte] = static_cast<char>(list.denominator_of[i] >> 8 * byte);
                               }
                             }};
  return PackXz(ZipBytes({BinaryMember(kBinaryNumerators, list.numerators),
                          BinaryMember(kBinaryDenominators, list.denominators), indices},
                         false, kOurMark));
}

}  // namespace omegabound::exchange
