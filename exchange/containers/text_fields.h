// Splits text into fields, and reads a field as a number. A field is what stands between
// separators: white space, commas, semicolons, quotes and brackets.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "absl/strings/string_view.h"

namespace omegabound::exchange {

// A decimal, with a point or a comma; a fraction; or a hexadecimal float.
std::optional<double> NumberIn(absl::string_view field);

// A part of a file that begins where a line does.
struct TextLines {
  absl::string_view text;
  int64_t first_line = 1;
  // Whether a comma between two digits is part of a number.
  bool decimal_commas = false;
};

struct Field {
  absl::string_view text;
  int64_t line = 0;
  int64_t depth = 0;  // How many brackets are open around it.

  // What stands between the last field and this one.
  bool opens_line = false;
  bool after_bracket = false;
  int64_t commas_before = 0;
  int64_t semicolons_before = 0;
};

// Skips comments, from # or % to the end of the line; Markdown's ``` lines; and what Python prints
// around numbers, as in np.float64(1.0) and array([1.0], dtype=float32).
class FieldScanner {
 public:
  explicit FieldScanner(const TextLines& lines) : lines_(lines), line_(lines.first_line) {}

  std::optional<Field> Next();

  // The last field's line, and all that follows it.
  TextLines FromThisLine() const;
  // Whether all the brackets so far have been closed, and none that was not open.
  bool BracketsMatch() const { return depth_ == 0 && !closed_too_many_; }

 private:
  bool Separates(size_t position) const;
  void SkipSeparator(Field& next);
  absl::string_view TakeWord();

  TextLines lines_;
  size_t position_ = 0;
  size_t line_start_ = 0;
  int64_t line_;
  int64_t last_fields_line_ = 0;
  int64_t depth_ = 0;
  bool closed_too_many_ = false;
  uint64_t steps_ = 0;
};

// The fields of each line from `first` to `last`, counted from 0.
struct ColumnRange {
  uint64_t first = 0;
  uint64_t last = UINT64_MAX;
};

// The numbers in those columns. Fails, naming the line, on any other field there; and unless there
// are `count` of them.
std::vector<double> NumbersIn(const TextLines& lines, uint64_t count, ColumnRange columns = {});

}  // namespace omegabound::exchange
