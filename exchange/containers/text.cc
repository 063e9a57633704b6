// Numbers as text: a row, a column or a table of columns, as CSV or with spaces; or a list in
// brackets.
#include <algorithm>
#include <array>
#include <optional>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/strip.h"
#include "common/failure.h"
#include "common/io/file_kind.h"
#include "common/io/printable.h"
#include "exchange/containers/binary_numbers.h"
#include "exchange/containers/container.h"
#include "exchange/containers/text_fields.h"
#include "exchange/containers/variables.h"

namespace omegabound::exchange {
namespace {

constexpr int kMostHeadingLines = 20;
constexpr int kFieldsThatTellTheCommas = 1000;
constexpr size_t kMostColumns = 16;
constexpr size_t kNarrowedChunkBytes = 1 << 14;

using ColumnNames = std::vector<absl::string_view>;

// Drops the heading: the lines above the first number that open with a word. In "x = [1, 2]" the
// heading is "x =". The words of its last line go into `names`.
TextLines BelowHeading(absl::string_view text, ColumnNames& names) {
  FieldScanner scanner({text});
  int heading_lines = 0;
  bool after_equals_sign = false;
  const char* last_end = text.data();
  int64_t last_line = 1;
  while (const std::optional<Field> field = scanner.Next()) {
    const bool opens_list = field->after_bracket && field->depth > 0;
    if ((field->opens_line || (opens_list && after_equals_sign)) && NumberIn(field->text)) {
      // A list's bracket may stand on an earlier line than its first number.
      return opens_list ? TextLines{text.substr(last_end - text.data()), last_line}
                        : scanner.FromThisLine();
    }
    if (field->opens_line && ++heading_lines > kMostHeadingLines) break;
    if (field->opens_line) names.clear();
    if (names.size() <= kMostColumns) names.push_back(field->text);
    after_equals_sign = absl::EndsWith(field->text, "=");
    last_end = field->text.data() + field->text.size();
    last_line = field->line;
  }
  Fail("is text that begins ", Quoted(text), ", not a list of numbers");
}

// Whether "0,5" is one number. It is where semicolons separate, as in much of Europe. Otherwise it
// is unless the text shows that commas separate: by a point or a fraction, or as in "0,5,1".
bool HasDecimalCommas(const TextLines& lines) {
  FieldScanner scanner(lines);
  bool commas_separate = false;
  bool last_was_joined = false;
  const char* last_end = nullptr;
  for (int i = 0; i < kFieldsThatTellTheCommas; ++i) {
    const std::optional<Field> field = scanner.Next();
    if (!field) break;
    if (field->semicolons_before > 0 && !field->opens_line) return true;
    const bool joined = i > 0 && field->commas_before == 1 && field->text.data() == last_end + 1;
    commas_separate = commas_separate || (joined && last_was_joined) ||
                      field->text.find_first_of("./") != absl::string_view::npos;
    last_was_joined = joined;
    last_end = field->text.data() + field->text.size();
  }
  return !commas_separate;
}

// What the fields of one column have been so far.
struct TextColumn {
  void Add(absl::string_view field, uint64_t row) {
    if (has_number && !is_index) return;  // Nothing is left to learn.
    const std::optional<double> number = NumberIn(field);
    has_number = has_number || number;
    if (row == 0 && number == 1.0) first_index = 1;
    is_index = is_index && number == static_cast<double>(first_index + row);
  }

  bool has_number = false;
  bool is_index = true;  // Whether it runs 0, 1, 2, ... or 1, 2, 3, ...
  uint64_t first_index = 0;
};

// How the fields are arranged. It takes no memory, so a length is known before any is spent.
struct TextSurvey {
  explicit TextSurvey(const TextLines& lines) {
    FieldScanner scanner(lines);
    while (const std::optional<Field> field = scanner.Next()) Count(*field);
    if (!scanner.BracketsMatch()) fault = "is cut off or damaged: its brackets do not match";
  }

  void Count(const Field& field) {
    if (++fields == 1) depth = field.depth;
    if (field.opens_line) {
      ++rows;
      this_row = 0;
    }
    if (this_row < kMostColumns) columns[this_row].Add(field.text, rows - 1);
    widest_row = std::max(widest_row, ++this_row);
    VectorLength({std::max(rows, widest_row)});  // Stops at the limit on entries.
    if (fields > 1 && field.after_bracket) ++bracket_gaps;
    if (fields > 1 && field.semicolons_before > 0) ++semicolon_gaps;
    if (!fault.empty()) return;
    if (field.text == "...") {
      fault = absl::StrCat("line ", field.line,
                           ": \"...\" stands for entries that were not printed; save the vector "
                           "with numpy.save");
    } else if (field.depth != depth) {
      fault = absl::StrCat("line ", field.line, ": ", Quoted(field.text),
                           " is not within the same brackets as the first number");
    } else if (!field.opens_line && (field.commas_before > 1 || field.semicolons_before > 1)) {
      fault =
          absl::StrCat("line ", field.line, ": the field before ", Quoted(field.text), " is empty");
    }
  }

  // Whether brackets and semicolons part all the fields or none. [[1, 2], [3, 4]] and [1 2; 3 4]
  // are matrices.
  bool IsFlat() const {
    return (bracket_gaps == 0 || bracket_gaps == fields - 1) &&
           (semicolon_gaps == 0 || semicolon_gaps == fields - 1 || rows == fields);
  }

  bool IsTable() const {
    return depth == 0 && bracket_gaps == 0 && rows > 1 && widest_row <= kMostColumns &&
           fields == rows * widest_row;
  }

  uint64_t fields = 0;
  uint64_t rows = 0;
  uint64_t this_row = 0;
  uint64_t widest_row = 0;
  int64_t depth = 0;
  uint64_t bracket_gaps = 0;
  uint64_t semicolon_gaps = 0;
  std::array<TextColumn, kMostColumns> columns;
  std::string fault;
};

Variable TextVector(std::string name, const TextLines& lines, uint64_t length, ColumnRange range) {
  return {std::move(name), {length}, [=] { return NumberList{NumbersIn(lines, length, range)}; }};
}

// Each column of a table is a variable, unless it is an index or holds only words.
std::vector<Variable> ListColumns(const TextLines& lines, const TextSurvey& survey,
                                  const ColumnNames& names) {
  const size_t width = survey.widest_row;
  std::vector<Variable> variables;
  for (size_t i = 0; i < width; ++i) {
    if (survey.columns[i].is_index || !survey.columns[i].has_number) continue;
    // The heading may leave an index unnamed. A name that stands twice tells nothing.
    const size_t unnamed = survey.columns[0].is_index && names.size() + 1 == width ? 1 : 0;
    const bool is_named = names.size() + unnamed == width &&
                          std::count(names.begin(), names.end(), names[i - unnamed]) == 1;
    const std::string name =
        is_named ? std::string(names[i - unnamed]) : absl::StrCat("column ", i + 1);
    variables.push_back(TextVector(name, lines, survey.rows, {i, i}));
  }
  if (variables.empty()) {
    return {
        {.name = "", .refusal = "has no column of numbers but an index, which counts the rows"}};
  }
  if (variables.size() == 1) variables.front().name.clear();
  return variables;
}

// `numbered_columns` is how many a heading of 0, 1, 2, ... has counted, or 0.
std::vector<Variable> ListText(const TextLines& lines, const ColumnNames& names,
                               uint64_t numbered_columns) {
  const TextSurvey survey(lines);
  if (!survey.fault.empty()) return {{.name = "", .refusal = survey.fault}};
  if (survey.IsTable()) return ListColumns(lines, survey, names);
  // Within brackets, a row may be wrapped.
  if (survey.IsFlat() && (survey.rows == 1 || survey.depth > 0 || survey.rows == survey.fields)) {
    const bool has_index =
        survey.rows == 1 && numbered_columns > 0 && survey.fields == numbered_columns + 1;
    const uint64_t first = has_index ? 1 : 0;
    return {TextVector("", lines, survey.fields - first, {.first = first})};
  }
  return {{.name = "",
           .refusal = absl::StrCat("is text with ", survey.fields, " fields on ", survey.rows,
                                   " lines, which is no row or column of numbers")}};
}

// pandas heads the columns 0, 1, 2, ..., so one column has the heading "0". If the first line is
// like that, lists what is below it.
std::vector<Variable> BelowNumberedHeading(const TextLines& lines) {
  FieldScanner scanner({lines.text, lines.first_line});
  for (uint64_t columns = 0; const std::optional<Field> field = scanner.Next(); ++columns) {
    if (field->depth > 0) break;
    if (field->opens_line && columns > 0) {
      TextLines below = scanner.FromThisLine();
      below.decimal_commas = HasDecimalCommas(below);
      return ListText(below, {}, columns);
    }
    if (field->text != absl::StrCat(columns)) break;
  }
  return {};
}

NumberList ReadNarrowText(absl::string_view text, LengthCheck check) {
  ColumnNames names;
  TextLines lines = BelowHeading(text, names);
  lines.decimal_commas = HasDecimalCommas(lines);
  // A first line of "0" may be a heading or an entry. Only one of the two gives a known length, so
  // both readings are listed, each as a group.
  const auto as_group = [](const std::vector<Variable>& variables) {
    return Variable{.name = "", .members = [variables] { return variables; }};
  };
  return ReadChosenVector(
      {as_group(BelowNumberedHeading(lines)), as_group(ListText(lines, names, 0))}, check);
}

NumberList ReadText(absl::string_view file, LengthCheck check) {
  const bool big_endian = absl::StartsWith(file, "\xfe\xff");
  if (!big_endian && !absl::StartsWith(file, "\xff\xfe")) {
    return ReadNarrowText(absl::StripPrefix(file, "\xef\xbb\xbf"), check);
  }
  // UTF-16, as PowerShell and Excel write it. Numbers need no more than ASCII.
  if (file.size() % 2 != 0) Damaged();
  file.remove_prefix(2);
  std::string chunk;
  const auto narrowed = [&]() -> absl::string_view {
    for (chunk.clear(); !file.empty() && chunk.size() < kNarrowedChunkBytes;
         file.remove_prefix(2)) {
      const uint64_t letter = UnsignedFrom(file.substr(0, 2), big_endian);
      if (letter != 0) chunk += letter < 0x80 ? static_cast<char>(letter) : '?';
    }
    return chunk;
  };
  return ReadNarrowText(Input::Spool(narrowed, limits::kUnpackedBytes).Map(), check);
}

}  // namespace

const Container kText = {StartsLikeText, ReadText};

}  // namespace omegabound::exchange
