// Writes a MATLAB 5 file with one compressed column of doubles. See mat5_format.h.
#include <bit>

#include "absl/strings/str_cat.h"
#include "exchange/containers/container.h"
#include "exchange/containers/deflate.h"
#include "exchange/containers/mat5_format.h"
#include "exchange/containers/variables.h"

namespace omegabound::exchange {
namespace {

void AppendLittleEndian(uint64_t value, size_t width, std::string& bytes) {
  for (size_t i = 0; i < width; ++i) bytes += static_cast<char>(value >> 8 * i);
}

// Two 32-bit words, as in a tag. The longest vector of any layout is far from filling one.
std::string TwoWords(uint64_t first, uint64_t second) {
  std::string bytes;
  AppendLittleEndian(first, 4, bytes);
  AppendLittleEndian(second, 4, bytes);
  return bytes;
}

std::string ElementBytes(uint32_t type, absl::string_view data) {
  return absl::StrCat(TwoWords(type, data.size()), data,
                      std::string(mat5::PaddingAfter(data.size()), '\0'));
}

std::string ColumnBytes(const std::vector<double>& values) {
  const size_t number_bytes = values.size() * sizeof(double);
  const std::string preamble =
      absl::StrCat(ElementBytes(mat5::kUint32, TwoWords(mat5::kDoubleClass, 0)),
                   ElementBytes(mat5::kInt32, TwoWords(values.size(), 1)),
                   ElementBytes(mat5::kInt8, kVariable), TwoWords(mat5::kDouble, number_bytes));
  std::string bytes = TwoWords(mat5::kMatrix, preamble.size() + number_bytes) + preamble;
  bytes.reserve(bytes.size() + number_bytes);
  for (const double x : values) AppendLittleEndian(std::bit_cast<uint64_t>(x), sizeof x, bytes);
  return bytes;
}

}  // namespace

std::string MatBytes(const std::vector<double>& values) {
  std::string header = absl::StrCat("MATLAB 5.0 MAT-file, ", kOurMark);
  header.resize(mat5::kHeaderTextBytes, ' ');
  header.resize(mat5::kHeaderBytes - mat5::kLittleEndianVersion.size(), '\0');
  const std::string packed = PackZlib(ColumnBytes(values));
  // A compressed element has no padding.
  return absl::StrCat(header, mat5::kLittleEndianVersion,
                      TwoWords(mat5::kCompressed, packed.size()), packed);
}

}  // namespace omegabound::exchange
