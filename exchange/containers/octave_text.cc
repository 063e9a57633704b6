// Octave's text format, which its `save` writes by default. A variable is written thus:
//
//   # name: x
//   # type: matrix
//   # rows: 2
//   # columns: 1
//    0.25
//    0.75
//
// In place of rows and columns there may be "# ndims:", and a line of extents. The members of a
// struct or a cell array follow it in the very same form, and nothing marks their end. So only by
// counting them can a field be told from the next variable.
#include <algorithm>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_split.h"
#include "absl/strings/strip.h"
#include "common/failure.h"
#include "common/work/watch.h"
#include "exchange/containers/binary_numbers.h"
#include "exchange/containers/container.h"
#include "exchange/containers/text_fields.h"
#include "exchange/containers/variables.h"
#include "exchange/limits.h"

namespace omegabound::exchange {
namespace {

constexpr absl::string_view kOctaveName = "# name: ";
constexpr uint64_t kOctaveLinesPerHeartbeat = 1 << 14;

// One variable, up to the next name.
struct OctaveRecord {
  absl::string_view name;
  absl::string_view type;
  std::vector<uint64_t> shape;
  TextLines numbers;
  uint64_t member_count = 0;
};

class OctaveCursor {
 public:
  explicit OctaveCursor(absl::string_view file) : rest_(file) {
    while (!AtRecordsEnd()) TakeLine();
  }

  bool AtEnd() const { return rest_.empty(); }

  OctaveRecord TakeRecord() {
    OctaveRecord record;
    record.name = TakeLine();
    record.type = TakeLine();
    if (!absl::ConsumePrefix(&record.name, kOctaveName) ||
        !absl::ConsumePrefix(&record.type, "# type: ")) {
      Damaged();
    }
    absl::ConsumePrefix(&record.type, "global ");
    record.numbers = {rest_, line_};
    while (!AtRecordsEnd()) TakeLineOf(record);
    record.numbers.text.remove_suffix(rest_.size());
    if (record.type == "cell") record.member_count = Product(record.shape);
    if (record.type == "lazy_index") record.member_count = 1;  // What `find` returns.
    return record;
  }

  // Passes `count` variables, and all that they hold.
  void Skip(uint64_t count) {
    for (; count > 0; --count) count += TakeRecord().member_count;
  }

 private:
  bool AtRecordsEnd() const { return AtEnd() || absl::StartsWith(rest_, kOctaveName); }

  absl::string_view Take(size_t count) {
    if (count > rest_.size()) Damaged();
    const absl::string_view taken = rest_.substr(0, count);
    rest_.remove_prefix(count);
    line_ += std::count(taken.begin(), taken.end(), '\n');
    return taken;
  }

  absl::string_view TakeLine() {
    if (line_ % kOctaveLinesPerHeartbeat == 0) Heartbeat({"reading"});
    const size_t newline = rest_.find('\n');
    return absl::StripAsciiWhitespace(
        Take(newline == absl::string_view::npos ? rest_.size() : newline + 1));
  }

  void TakeLineOf(OctaveRecord& record) {
    // A string is passed by its size, since it may hold lines that look like ours.
    const bool is_string = absl::EndsWith(record.type, "string");
    absl::string_view line = TakeLine();
    if (absl::ConsumePrefix(&line, "# rows:") || absl::ConsumePrefix(&line, "# columns:")) {
      AddExtent(line, record);
    } else if (absl::StartsWith(line, "# ndims:")) {
      for (const absl::string_view extent : absl::StrSplit(TakeLine(), ' ', absl::SkipEmpty())) {
        AddExtent(extent, record);
      }
      if (is_string) Take(Product(record.shape));
      record.numbers = {rest_, line_};
    } else if (absl::ConsumePrefix(&line, "# length:")) {
      if (is_string) {
        Take(CountIn(line));
      } else {
        record.member_count = CountIn(line);  // Of a struct, an object or a function's captures.
      }
    }
  }

  static uint64_t CountIn(absl::string_view text) {
    uint32_t count = 0;
    if (!absl::SimpleAtoi(text, &count)) Damaged();
    return count;
  }

  static void AddExtent(absl::string_view text, OctaveRecord& record) {
    if (record.shape.size() == limits::kNesting) Damaged();
    record.shape.push_back(CountIn(text));
  }

  // Capped at more than any file can hold, so that it cannot overflow.
  static uint64_t Product(const std::vector<uint64_t>& shape) {
    uint64_t product = 1;
    for (const uint64_t extent : shape) product = std::min<uint64_t>(product * extent, UINT32_MAX);
    return product;
  }

  absl::string_view rest_;
  int64_t line_ = 1;
};

// Takes the variable from `cursor`, with all that it holds.
// NOLINTNEXTLINE(misc-no-recursion): ReadChosenVector limits the nesting.
Variable TakeOctaveVariable(OctaveCursor& cursor) {
  const OctaveRecord record = cursor.TakeRecord();
  Variable variable = {std::string(record.name.substr(0, limits::kItemBytes)), record.shape};
  absl::string_view type = record.type;
  const bool single = absl::ConsumePrefix(&type, "float ");
  if (type == "matrix" || type == "scalar") {
    variable.read = [record, single] {
      // Octave ends every line, so otherwise the last number may have lost digits.
      if (!absl::EndsWith(record.numbers.text, "\n")) Damaged();
      return NumberList{NumbersIn(record.numbers, VectorLength(record.shape)), single};
    };
  } else if (type == "cell" || absl::EndsWith(type, "struct")) {
    variable.members = [first = cursor, count = record.member_count, is_cell = type == "cell"] {
      OctaveCursor next = first;
      std::vector<Variable> members;
      while (members.size() < count) {
        AddVariable(members, TakeOctaveVariable(next));
        if (is_cell) members.back().name = absl::StrCat("{", members.size(), "}");
      }
      return members;
    };
  } else {
    variable.refusal = absl::StartsWith(type, "sparse") ? kSparse : kNotReal;
  }
  cursor.Skip(record.member_count);
  return variable;
}

NumberList ReadOctaveText(absl::string_view file, LengthCheck check) {
  std::vector<Variable> variables;
  for (OctaveCursor cursor(file); !cursor.AtEnd();) {
    AddVariable(variables, TakeOctaveVariable(cursor));
  }
  return ReadChosenVector(std::move(variables), check);
}

}  // namespace

const Container kOctaveText = {[](absl::string_view start) {
                                 return absl::StartsWith(start, "#") &&
                                        absl::StrContains(start, kOctaveName) &&
                                        absl::StrContains(start, "\n# type: ");
                               },
                               ReadOctaveText};

}  // namespace omegabound::exchange
