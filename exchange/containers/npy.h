// NumPy's .npy: a header in Python's syntax, then the items.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "exchange/containers/binary_numbers.h"
#include "exchange/containers/variables.h"

namespace omegabound::exchange {

// Gives exactly that many more bytes, valid until the next call, or fails.
using ByteSource = std::function<absl::string_view(size_t count)>;

struct NpyHeader {
  NumberType type;  // Its kind may be any of NumPy's.
  std::vector<uint64_t> shape;
  bool fortran_order;
  std::string refusal;  // If it is set, the items have no fixed size and `type` means nothing.
};

NpyHeader ReadNpyHeader(const ByteSource& source);

// `items` gives a source of the bytes that follow the header.
Variable DescribeNpy(std::string name, const NpyHeader& header, std::function<ByteSource()> items);

// `shape` is what stands between the tuple's brackets.
std::string NpyHeaderBytes(absl::string_view dtype, absl::string_view shape);

}  // namespace omegabound::exchange
