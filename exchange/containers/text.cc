// Numbers as text: a row or a column, as CSV or with spaces; and Octave's text format.
#include <cmath>
#include <optional>

#include "absl/strings/ascii.h"
#include "absl/strings/charconv.h"
#include "absl/strings/match.h"
#include "absl/strings/str_split.h"
#include "absl/strings/strip.h"
#include "common/failure.h"
#include "common/io/file_kind.h"
#include "common/io/json_real.h"
#include "common/io/printable.h"
#include "common/watch.h"
#include "exchange/containers/binary_numbers.h"
#include "exchange/containers/container.h"
#include "exchange/limits.h"

namespace omegabound::exchange {
namespace {

constexpr uint64_t kFieldsPerHeartbeat = 1 << 14;
constexpr int kMostHeadingLines = 20;

std::optional<double> NumberIn(absl::string_view field) {
  std::string text(absl::StripPrefix(field, "+"));
  for (char& c : text) {
    if (c == ',') c = '.';              // It separates nothing here, so it is a decimal comma.
    if (c == 'D' || c == 'd') c = 'e';  // Fortran's exponent.
  }
  double x = 0;
  const auto [end, error] = absl::from_chars(text.data(), text.data() + text.size(), x);
  if (end == text.data() + text.size() && error != std::errc::invalid_argument) return x;
  if (!absl::StrContains(text, '/')) return std::nullopt;
  const absl::StatusOr<Rational> fraction = Catching([&] { return ParseRational(text); });
  if (!fraction.ok() || abs(*fraction) > INT64_MAX) return std::nullopt;
  return NearestDouble(*fraction);
}

// Calls visit(line number, field, whether it opens its line) for each field outside comments.
template <class Visit>
void ForEachField(absl::string_view text, const Visit& visit) {
  // Where semicolons separate, as in much of Europe, a comma is part of a number.
  const bool commas_separate = !absl::StrContains(text.substr(0, limits::kItemBytes), ';');
  const auto separates = [&](char c) {
    return absl::ascii_isspace(c) || c == ';' || c == '"' || c == '\'' ||
           (c == ',' && commas_separate);
  };
  int64_t line = 1;
  bool opens = true;
  uint64_t turns = 0;
  for (size_t i = 0; i < text.size();) {
    if (++turns % kFieldsPerHeartbeat == 0)
      Heartbeat({"reading", static_cast<int64_t>(i), std::ssize(text)});
    const char c = text[i];
    if (c == '#' || c == '%') {
      i = std::min(text.find_first_of("\r\n", i), text.size());
    } else if (separates(c)) {
      opens = opens || c == '\n' || c == '\r';
      line += c == '\n' || (c == '\r' && text.substr(i + 1, 1) != "\n") ? 1 : 0;
      ++i;
    } else {
      const size_t first = i;
      for (; i < text.size() && !separates(text[i]); ++i) {
        if (i - first == limits::kItemBytes) {
          Fail("line ", line, ": a field is past the limit of ", limits::kItemBytes, " bytes");
        }
      }
      visit(line, text.substr(first, i - first), std::exchange(opens, false));
    }
  }
}

// Lines that open with a word, above the first number, are a heading. The first pass only counts.
NumberList ReadFields(absl::string_view text, LengthCheck check) {
  int64_t first_line = 0;
  uint64_t rows = 0;
  uint64_t count = 0;
  ForEachField(text, [&](int64_t line, absl::string_view field, bool opens) {
    if (first_line == 0 && opens && NumberIn(field)) first_line = line;
    if (first_line == 0 && line <= kMostHeadingLines) return;
    if (first_line == 0) Fail("is text that begins ", Quoted(text), ", not a list of numbers");
    rows += opens ? 1 : 0;
    VectorLength({++count});
  });
  if (count == 0) Fail("is text that begins ", Quoted(text), ", not a list of numbers");
  if (rows != 1 && rows != count) {
    Fail("is text with ", count, " fields on ", rows,
         " lines, which is no row or column of numbers",
         count <= 2 * rows ? "; leave out any index, and write decimals with a point" : "");
  }
  check(count);
  NumberList list;
  list.values.reserve(count);
  ForEachField(text, [&](int64_t line, absl::string_view field, bool /*opens*/) {
    if (line < first_line) return;
    const std::optional<double> number = NumberIn(field);
    if (!number) Fail("line ", line, ": ", Quoted(field), " is not a number");
    list.values.push_back(*number);
  });
  return list;
}

NumberList ReadText(absl::string_view file, LengthCheck check) {
  const bool big_endian = absl::StartsWith(file, "\xfe\xff");
  if (!big_endian && !absl::StartsWith(file, "\xff\xfe")) {
    return ReadFields(absl::StripPrefix(file, "\xef\xbb\xbf"), check);
  }
  // UTF-16, as PowerShell and Excel write it. Numbers need no more than ASCII.
  file.remove_prefix(2);
  std::string chunk;
  const auto narrowed = [&]() -> absl::string_view {
    for (chunk.clear(); file.size() >= 2 && chunk.size() < kFieldsPerHeartbeat;
         file.remove_prefix(2)) {
      const uint64_t letter = UnsignedFrom(file.substr(0, 2), big_endian);
      if (letter != 0) chunk += letter < 0x80 ? static_cast<char>(letter) : '?';
    }
    return chunk;
  };
  return ReadFields(Input::Spool(narrowed, limits::kUnpackedBytes).Map(), check);
}

// Each variable opens with "# name:" and "# type:" lines, and its numbers follow its comments.
NumberList ReadOctaveText(absl::string_view file, LengthCheck check) {
  constexpr absl::string_view kName = "# name: ";
  std::optional<absl::string_view> last;
  for (const absl::string_view part : absl::StrSplit(file, kName)) {
    Heartbeat({"reading"});
    const size_t end = std::min(part.find('\n'), part.size());
    if (absl::StripAsciiWhitespace(part.substr(0, end)) == kVariable) last = part.substr(end);
  }
  if (!last) FailWithoutVariable();
  const absl::string_view heading = absl::StripLeadingAsciiWhitespace(*last);
  absl::string_view type = absl::StripAsciiWhitespace(heading.substr(0, heading.find('\n')));
  if (!absl::ConsumePrefix(&type, "# type: ")) Damaged();
  absl::ConsumePrefix(&type, "global ");
  const bool single = absl::ConsumePrefix(&type, "float ");
  if (type != "matrix" && type != "scalar") FailAsNotReal();
  // In this form the first line of numbers gives the dimensions.
  absl::string_view numbers = *last;
  if (const size_t at = numbers.find("# ndims:"); at != absl::string_view::npos) {
    const size_t end = numbers.find('\n', std::min(numbers.find('\n', at), numbers.size()) + 1);
    numbers.remove_prefix(std::min(end, numbers.size()));
  }
  NumberList list = ReadFields(numbers, check);
  list.single_precision = single;
  return list;
}

}  // namespace

const Container kText = {
    [](absl::string_view start) { return StartsLikeText(start) && !StartsLikeJson(start); },
    ReadText};

const Container kOctaveText = {[](absl::string_view start) {
                                 return absl::StartsWith(start, "#") &&
                                        absl::StrContains(start, "# name: ") &&
                                        absl::StrContains(start, "\n# type: ");
                               },
                               ReadOctaveText};

}  // namespace omegabound::exchange
