#include "exchange/containers/text_fields.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "absl/strings/ascii.h"
#include "absl/strings/charconv.h"
#include "absl/strings/match.h"
#include "absl/strings/strip.h"
#include "common/failure.h"
#include "common/io/printable.h"
#include "common/work/watch.h"
#include "exchange/limits.h"
#include "solution/json_real.h"

namespace omegabound::exchange {
namespace {

constexpr uint64_t kStepsPerHeartbeat = 1 << 14;

bool IsOpeningBracket(char c) { return c == '[' || c == '(' || c == '{'; }
bool IsClosingBracket(char c) { return c == ']' || c == ')' || c == '}'; }

// The functions that leave a number as it is. Any other, such as exp, is no number.
bool IsWrapper(absl::string_view word) {
  constexpr std::array<absl::string_view, 4> kWrappers = {"float64", "float32", "array", "Array"};
  if (!absl::ConsumePrefix(&word, "np.")) absl::ConsumePrefix(&word, "numpy.");
  return std::find(kWrappers.begin(), kWrappers.end(), word) != kWrappers.end();
}

}  // namespace

std::optional<double> NumberIn(absl::string_view field) {
  if (field.empty() || absl::StartsWith(field, "+-")) return std::nullopt;
  std::string text(absl::StripPrefix(field, "+"));
  std::replace(text.begin(), text.end(), ',', '.');
  // Fortran writes its exponent with a D, which in a hexadecimal float is a digit.
  if (text.find_first_of("xX") == std::string::npos) {
    std::replace_if(
        text.begin(), text.end(), [](char c) { return c == 'D' || c == 'd'; }, 'e');
  }
  double x = 0;
  const auto [end, error] = absl::from_chars(text.data(), text.data() + text.size(), x);
  if (end == text.data() + text.size() && error != std::errc::invalid_argument) {
    // For too large a number, Abseil gives the largest double.
    return error == std::errc::result_out_of_range && std::abs(x) > 1 ? x * HUGE_VAL : x;
  }
  if (!absl::StrContains(text, '/')) return std::nullopt;
  const absl::StatusOr<Rational> fraction = Catching([&] { return ParseRational(text); });
  if (!fraction.ok() || abs(*fraction) > INT64_MAX) return std::nullopt;
  return NearestDouble(*fraction);
}

std::optional<Field> FieldScanner::Next() {
  const absl::string_view text = lines_.text;
  Field next;
  while (position_ < text.size()) {
    if (++steps_ % kStepsPerHeartbeat == 0) {
      Heartbeat({"reading", static_cast<int64_t>(position_), std::ssize(text)});
    }
    if (text[position_] == '#' || text[position_] == '%' || text.substr(position_, 3) == "```") {
      position_ = std::min(text.find_first_of("\r\n", position_), text.size());
    } else if (Separates(position_)) {
      SkipSeparator(next);
    } else {
      next.text = TakeWord();
      const bool is_called = text.substr(position_, 1) == "(";
      if ((is_called && IsWrapper(next.text)) || absl::StartsWith(next.text, "dtype=")) continue;
      next.line = line_;
      next.depth = depth_;
      next.opens_line = std::exchange(last_fields_line_, line_) != line_;
      return next;
    }
  }
  return std::nullopt;
}

TextLines FieldScanner::FromThisLine() const {
  return {lines_.text.substr(line_start_), line_, lines_.decimal_commas};
}

bool FieldScanner::Separates(size_t position) const {
  const absl::string_view text = lines_.text;
  const char c = text[position];
  if (c == ',') {
    return !(lines_.decimal_commas && position > 0 && absl::ascii_isdigit(text[position - 1]) &&
             position + 1 < text.size() && absl::ascii_isdigit(text[position + 1]));
  }
  return absl::ascii_isspace(c) || c == ';' || c == '"' || c == '\'' || IsOpeningBracket(c) ||
         IsClosingBracket(c);
}

void FieldScanner::SkipSeparator(Field& next) {
  const char c = lines_.text[position_++];
  if (c == ',') ++next.commas_before;
  if (c == ';') ++next.semicolons_before;
  if (IsOpeningBracket(c)) ++depth_;
  if (IsClosingBracket(c) && --depth_ < 0) closed_too_many_ = true;
  if (IsOpeningBracket(c) || IsClosingBracket(c)) next.after_bracket = true;
  if (c == '\n' || (c == '\r' && lines_.text.substr(position_, 1) != "\n")) {
    ++line_;
    line_start_ = position_;
  }
}

absl::string_view FieldScanner::TakeWord() {
  const size_t first = position_;
  for (; position_ < lines_.text.size() && !Separates(position_); ++position_) {
    if (position_ - first == limits::kItemBytes) {
      Fail("line ", line_, ": a field is past the limit of ", limits::kItemBytes, " bytes");
    }
  }
  return lines_.text.substr(first, position_ - first);
}

std::vector<double> NumbersIn(const TextLines& lines, uint64_t count, ColumnRange columns) {
  std::vector<double> values;
  values.reserve(count);
  FieldScanner scanner(lines);
  uint64_t column = 0;
  while (const std::optional<Field> field = scanner.Next()) {
    column = field->opens_line ? 0 : column + 1;
    if (column < columns.first || column > columns.last) continue;
    const std::optional<double> number = NumberIn(field->text);
    if (!number) Fail("line ", field->line, ": ", Quoted(field->text), " is not a number");
    if (values.size() == count) Fail("line ", field->line, ": has more than ", count, " numbers");
    values.push_back(*number);
  }
  if (values.size() != count) Fail("is cut off after ", values.size(), " of ", count, " numbers");
  return values;
}

}  // namespace omegabound::exchange
