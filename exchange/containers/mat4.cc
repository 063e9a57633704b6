// MATLAB 4: for each variable five 32-bit words, its name and its numbers.
#include <array>
#include <optional>

#include "common/failure.h"
#include "exchange/containers/binary_numbers.h"
#include "exchange/containers/container.h"
#include "exchange/containers/variables.h"

namespace omegabound::exchange {
namespace {

constexpr size_t kMat4HeaderBytes = 20;
constexpr uint64_t kLongestMat4Name = 4096;

struct Mat4Variable {
  NumberType type;
  const char* refusal;  // Null if it is an array of real numbers.
  uint64_t rows;
  uint64_t columns;
  uint64_t parts;  // 2 if it is complex.
  uint64_t name_bytes;
};

std::optional<Mat4Variable> Mat4Header(absl::string_view bytes) {
  constexpr std::array<NumberType, 6> kTypes = {{{'f', 8, false},
                                                 {'f', 4, false},
                                                 {'i', 4, false},
                                                 {'i', 2, false},
                                                 {'u', 2, false},
                                                 {'u', 1, false}}};
  if (bytes.size() < kMat4HeaderBytes) return std::nullopt;
  for (const bool big_endian : {false, true}) {
    const auto word = [&](size_t i) { return UnsignedFrom(bytes.substr(4 * i, 4), big_endian); };
    // Its decimal digits are the byte order, a zero, the number type, and the class: 0 for
    // numbers, 1 for text, and 2 for a sparse matrix.
    const uint64_t code = word(0);
    if (code / 100 != (big_endian ? 10 : 0) || code / 10 % 10 >= kTypes.size() || code % 10 > 2 ||
        word(3) > 1 || word(4) == 0 || word(4) > kLongestMat4Name) {
      continue;
    }
    NumberType type = kTypes[code / 10 % 10];
    type.big_endian = big_endian;
    const bool is_real = code % 10 == 0 && word(3) == 0;
    const char* refusal = code % 10 == 2 ? kSparse : kNotReal;
    return {{type, is_real ? nullptr : refusal, word(1), word(2), 1 + word(3), word(4)}};
  }
  return std::nullopt;
}

Variable DescribeMat4(const Mat4Variable& header, absl::string_view name, absl::string_view data) {
  Variable variable = {std::string(name), {header.rows, header.columns}};
  if (header.refusal != nullptr) {
    variable.refusal = header.refusal;
    return variable;
  }
  variable.read = [data, type = header.type] {
    NumberList list = {{}, type.IsSingle()};
    AppendNumbers(data, type, list.values);
    return list;
  };
  return variable;
}

NumberList ReadMat4(absl::string_view file, LengthCheck check) {
  std::vector<Variable> variables;
  while (!file.empty()) {
    const std::optional<Mat4Variable> next = Mat4Header(file);
    if (!next || file.size() < kMat4HeaderBytes + next->name_bytes) Damaged();
    const absl::string_view name = file.substr(kMat4HeaderBytes, next->name_bytes - 1);
    file.remove_prefix(kMat4HeaderBytes + next->name_bytes);
    const uint64_t entry_bytes = next->parts * next->type.width;
    if (next->rows * next->columns > file.size() / entry_bytes) Damaged();
    const absl::string_view data = file.substr(0, next->rows * next->columns * entry_bytes);
    file.remove_prefix(data.size());
    AddVariable(variables, DescribeMat4(*next, name, data));
  }
  return ReadChosenVector(std::move(variables), check);
}

}  // namespace

const Container kMat4 = {[](absl::string_view start) { return Mat4Header(start).has_value(); },
                         ReadMat4};

}  // namespace omegabound::exchange
