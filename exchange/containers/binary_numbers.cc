#include "exchange/containers/binary_numbers.h"

#include <algorithm>
#include <bit>
#include <cmath>

#include "absl/strings/str_join.h"
#include "common/failure.h"
#include "exchange/limits.h"
#include "exchange/numbers.h"

namespace omegabound::exchange {

bool NumberType::IsReadable() const {
  if (kind == 'f') return width == sizeof(float) || width == sizeof(double);
  return (kind == 'i' || kind == 'u') && std::has_single_bit(width) && width <= sizeof(uint64_t);
}

uint64_t UnsignedFrom(absl::string_view bytes, bool big_endian) {
  uint64_t value = 0;
  for (size_t i = 0; i < bytes.size(); ++i) {
    value = value << 8 | static_cast<unsigned char>(bytes[big_endian ? i : bytes.size() - 1 - i]);
  }
  return value;
}

void AppendNumbers(absl::string_view bytes, const NumberType& type, std::vector<double>& values) {
  const size_t unused_bits = 64 - 8 * type.width;
  for (; bytes.size() >= type.width; bytes.remove_prefix(type.width)) {
    const uint64_t bits = UnsignedFrom(bytes.substr(0, type.width), type.big_endian);
    if (type.IsSingle()) {
      values.push_back(static_cast<double>(std::bit_cast<float>(static_cast<uint32_t>(bits))));
    } else if (type.kind == 'f') {
      values.push_back(std::bit_cast<double>(bits));
    } else if (type.kind == 'i') {
      values.push_back(
          static_cast<double>(static_cast<int64_t>(bits << unused_bits) >> unused_bits));
    } else {
      values.push_back(static_cast<double>(bits));
    }
  }
}

uint64_t VectorLength(const std::vector<uint64_t>& shape) {
  uint64_t length = 1;
  for (const uint64_t extent : shape) {
    if (extent == 1) continue;
    if (length != 1) {
      Fail("holds an array of ", absl::StrJoin(shape, " by "), ", which is no row or column");
    }
    length = extent;
  }
  if (length > limits::kVectorEntries) {
    Fail("the vector is past the limit of ", limits::kVectorEntries, " entries");
  }
  return length;
}

void Damaged() { Fail("is cut off or damaged"); }

double Quotient(const Integer& numerator, const Integer& denominator) {
  long above = 0;
  long below = 0;
  const double ratio = mpz_get_d_2exp(&above, numerator.get_mpz_t()) /
                       mpz_get_d_2exp(&below, denominator.get_mpz_t());
  return std::ldexp(ratio, static_cast<int>(above - below));
}

}  // namespace omegabound::exchange
