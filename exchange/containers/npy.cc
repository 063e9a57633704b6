#include "exchange/containers/npy.h"

#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/str_split.h"
#include "common/failure.h"
#include "common/io/printable.h"
#include "common/work/watch.h"
#include "exchange/containers/container.h"
#include "exchange/limits.h"

namespace omegabound::exchange {
namespace {

constexpr absl::string_view kNpyMagic = "\x93NUMPY";
constexpr size_t kNpyAlignment = 64;
constexpr size_t kMostNpyAxes = 64;  // NumPy's own limit.
constexpr uint64_t kNumbersAtOnce = 1 << 14;

// What stands between `opening` and the next `closing`.
absl::string_view Between(absl::string_view text, absl::string_view opening, char closing) {
  const size_t start = text.find(opening);
  if (start == absl::string_view::npos) Damaged();
  text.remove_prefix(start + opening.size());
  return text.substr(0, text.find(closing));
}

// Sets the header's type, or its refusal.
void ReadDtype(absl::string_view text, NpyHeader& header) {
  if (absl::StrContains(text, "'descr':[")) {
    header.refusal = "holds an array of records, not of numbers";
    return;
  }
  const absl::string_view dtype = Between(text, "'descr':'", '\'');
  uint32_t size = 0;
  if (absl::StrContains(dtype, 'O')) {
    header.refusal = "holds pickled Python objects, which are never read; save an array of numbers";
  } else if (dtype.size() < 3 || !absl::SimpleAtoi(dtype.substr(2), &size) || size == 0) {
    header.refusal =
        absl::StrCat("holds an array of dtype ", Quoted(dtype), ", which we do not read");
  } else {
    header.type = {dtype[1], size_t{size} * (dtype[1] == 'U' ? 4 : 1), dtype[0] == '>'};
  }
}

NumberList ReadNpyItems(const NumberType& type, uint64_t length, const ByteSource& source) {
  NumberList list = {{}, type.IsSingle()};
  list.values.reserve(length);
  while (list.values.size() < length) {
    Heartbeat({"reading", std::ssize(list.values), static_cast<int64_t>(length)});
    AppendNumbers(source(std::min(length - list.values.size(), kNumbersAtOnce) * type.width), type,
                  list.values);
  }
  return list;
}

absl::string_view TakeBytes(absl::string_view& bytes, size_t count) {
  if (count > bytes.size()) Damaged();
  return std::exchange(bytes, bytes.substr(count)).substr(0, count);
}

// The size of the array's items, or `most` if that is less or if their size is not known.
size_t ItemBytes(const NpyHeader& header, size_t most) {
  if (!header.refusal.empty()) return most;
  size_t size = header.type.width;
  for (const uint64_t extent : header.shape) {
    size = extent != 0 && size > most / extent ? most : size * extent;
  }
  return std::min(size, most);
}

// Each call of numpy.save on one open file adds an array.
NumberList ReadNpy(absl::string_view file, LengthCheck check) {
  std::vector<Variable> arrays;
  do {
    const NpyHeader header = ReadNpyHeader([&](size_t count) { return TakeBytes(file, count); });
    const auto items = [bytes = TakeBytes(file, ItemBytes(header, file.size()))]() -> ByteSource {
      return [rest = bytes](size_t count) mutable { return TakeBytes(rest, count); };
    };
    AddVariable(arrays, DescribeNpy(absl::StrCat("array ", arrays.size() + 1), header, items));
  } while (absl::StartsWith(file, kNpyMagic));
  if (arrays.size() == 1) arrays.front().name.clear();
  return ReadChosenVector(std::move(arrays), check);
}

}  // namespace

NpyHeader ReadNpyHeader(const ByteSource& source) {
  if (source(kNpyMagic.size()) != kNpyMagic) Damaged();
  const bool first_version = source(2).front() == 1;
  const uint64_t size = UnsignedFrom(source(first_version ? 2 : 4), false);
  if (size > limits::kNpyHeaderBytes) {
    Fail("an array's header is past the limit of ", limits::kNpyHeaderBytes, " bytes");
  }
  const std::string text = absl::StrReplaceAll(source(size), {{" ", ""}, {"\"", "'"}});
  NpyHeader header = {};
  header.fortran_order = absl::StrContains(text, "'fortran_order':True");
  ReadDtype(text, header);
  for (const absl::string_view extent :
       absl::StrSplit(Between(text, "'shape':(", ')'), absl::ByAnyChar(",L"), absl::SkipEmpty())) {
    if (header.shape.size() == kMostNpyAxes) Damaged();
    if (!absl::SimpleAtoi(extent, &header.shape.emplace_back())) Damaged();
  }
  return header;
}

Variable DescribeNpy(std::string name, const NpyHeader& header, std::function<ByteSource()> items) {
  Variable variable = {.name = std::move(name), .shape = header.shape, .refusal = header.refusal};
  if (!variable.refusal.empty()) return variable;
  if (header.type.IsReadable()) {
    variable.read = [header, items = std::move(items)] {
      return ReadNpyItems(header.type, VectorLength(header.shape), items());
    };
  } else {
    variable.refusal =
        absl::StrCat("holds an array of kind ", Quoted({&header.type.kind, 1}), " with items of ",
                     header.type.width, " bytes; save it as float64");
  }
  return variable;
}

std::string NpyHeaderBytes(absl::string_view dtype, absl::string_view shape) {
  std::string text =
      absl::StrCat("{'descr': '", dtype, "', 'fortran_order': False, 'shape': (", shape, "), }");
  while ((kNpyMagic.size() + 4 + text.size() + 1) % kNpyAlignment != 0) text += ' ';
  text += '\n';
  const std::string version_and_size = {1, 0, static_cast<char>(text.size()), 0};
  return absl::StrCat(kNpyMagic, version_and_size, text);
}

const Container kNpy = {[](absl::string_view start) { return absl::StartsWith(start, kNpyMagic); },
                        ReadNpy};

}  // namespace omegabound::exchange
