#include "common/io/json_writer.h"

#include <array>
#include <charconv>
#include <cmath>

#include "absl/strings/match.h"
#include "common/io/rapidjson.h"

namespace omegabound {
namespace {

constexpr size_t kSafeBits = 53;
constexpr size_t kSafeDigits = 15;

}  // namespace

std::string JsonString(absl::string_view text) {
  rapidjson::StringBuffer buffer;
  rapidjson::Writer<rapidjson::StringBuffer> writer(buffer);
  writer.String(text.empty() ? "" : text.data(), static_cast<rapidjson::SizeType>(text.size()));
  return buffer.GetString();
}

std::string JsonNumber(double x) {
  if (!std::isfinite(x)) return "null";
  std::array<char, 32> text{};
  return {text.data(), std::to_chars(text.data(), text.data() + text.size(), x).ptr};
}

std::string JsonNumber(const Integer& x) {
  return mpz_sizeinbase(x.get_mpz_t(), 2) <= kSafeBits ? x.get_str() : JsonString(x.get_str());
}

std::string JsonExact(const Rational& x) {
  const std::string text = ExactText(x);
  return absl::StrContains(text, '/') || text.size() > kSafeDigits ? JsonString(text) : text;
}

}  // namespace omegabound
