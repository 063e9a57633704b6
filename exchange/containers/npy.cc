#include "exchange/containers/npy.h"

#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/str_split.h"
#include "common/failure.h"
#include "common/io/printable.h"
#include "common/watch.h"
#include "exchange/containers/container.h"
#include "exchange/limits.h"

namespace omegabound::exchange {
namespace {

constexpr absl::string_view kNpyMagic = "\x93NUMPY";
constexpr size_t kNpyAlignment = 64;
constexpr uint64_t kNumbersAtOnce = 1 << 14;

// What stands between `opening` and the next `closing`.
absl::string_view Between(absl::string_view text, absl::string_view opening, char closing) {
  const size_t start = text.find(opening);
  if (start == absl::string_view::npos) Damaged();
  text.remove_prefix(start + opening.size());
  return text.substr(0, text.find(closing));
}

NumberType TypeNamed(absl::string_view dtype) {
  if (absl::StrContains(dtype, 'O')) {
    Fail("holds pickled Python objects, which are never read; save an array of numbers");
  }
  uint32_t size = 0;
  if (dtype.size() < 3 || !absl::SimpleAtoi(dtype.substr(2), &size) || size == 0) {
    Fail("holds an array of dtype ", Quoted(dtype), ", which we do not read");
  }
  return {dtype[1], size_t{size} * (dtype[1] == 'U' ? 4 : 1), dtype[0] == '>'};
}

NumberList ReadNpy(absl::string_view file, LengthCheck check) {
  const ByteSource source = [&](size_t count) {
    if (count > file.size()) Damaged();
    return std::exchange(file, file.substr(count)).substr(0, count);
  };
  return ReadNpyVector(ReadNpyHeader(source), source, check);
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
  if (absl::StrContains(text, "'descr':[")) Fail("holds an array of records, not of numbers");
  NpyHeader header = {TypeNamed(Between(text, "'descr':'", '\'')),
                      {},
                      absl::StrContains(text, "'fortran_order':True")};
  for (const absl::string_view extent :
       absl::StrSplit(Between(text, "'shape':(", ')'), absl::ByAnyChar(",L"), absl::SkipEmpty())) {
    if (!absl::SimpleAtoi(extent, &header.shape.emplace_back())) Damaged();
  }
  return header;
}

NumberList ReadNpyVector(const NpyHeader& header, const ByteSource& source, LengthCheck check) {
  const NumberType& type = header.type;
  if (!type.IsReadable()) {
    Fail("holds an array of kind ", Quoted({&type.kind, 1}), " with items of ", type.width,
         " bytes; save it as float64");
  }
  const uint64_t length = VectorLength(header.shape);
  check(length);
  NumberList list = {{}, type.IsSingle()};
  list.values.reserve(length);
  while (list.values.size() < length) {
    Heartbeat({"reading", std::ssize(list.values), static_cast<int64_t>(length)});
    AppendNumbers(source(std::min(length - list.values.size(), kNumbersAtOnce) * type.width), type,
                  list.values);
  }
  return list;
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
