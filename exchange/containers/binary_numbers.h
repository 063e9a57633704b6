// Arrays of machine numbers, as the binary containers store them.
#pragma once

#include <cstdint>
#include <vector>

#include "absl/strings/string_view.h"

namespace omegabound::exchange {

struct NumberType {
  char kind;  // As in NumPy: 'f', 'i' or 'u'.
  size_t width;
  bool big_endian;

  bool IsReadable() const;
  bool IsSingle() const { return kind == 'f' && width == sizeof(float); }
};

// Of up to 8 bytes.
uint64_t UnsignedFrom(absl::string_view bytes, bool big_endian);

void AppendNumbers(absl::string_view bytes, const NumberType& type, std::vector<double>& values);

// The entries of an array of this shape. Fails unless it is a row or a column, within our limit.
uint64_t VectorLength(const std::vector<uint64_t>& shape);

[[noreturn]] void Damaged();

}  // namespace omegabound::exchange
