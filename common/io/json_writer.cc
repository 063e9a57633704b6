#include "common/io/json_writer.h"

#include <array>
#include <charconv>
#include <cmath>
#include <vector>

#include "absl/strings/match.h"
#include "absl/strings/str_join.h"
#include "common/io/rapidjson.h"
#include "common/work/threads.h"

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
  if (mpz_sizeinbase(x.get_mpz_t(), 2) <= kSafeBits) return absl::StrCat(x.get_si());
  return absl::StrCat("\"", x.get_str(), "\"");
}

std::string JsonLines(size_t count, const std::function<std::string(size_t)>& write) {
  constexpr size_t kLinesInAPart = 64;
  std::vector<std::string> parts((count + kLinesInAPart - 1) / kLinesInAPart);
  ParallelFor("writing", parts.size(), [&](size_t part) {
    for (size_t i = part * kLinesInAPart; i < std::min(count, (part + 1) * kLinesInAPart); ++i) {
      absl::StrAppend(&parts[part], i > 0 ? ",\n" : "[", write(i));
    }
  });
  parts.emplace_back(count > 0 ? "]" : "[]");
  return absl::StrJoin(parts, "");
}

std::string JsonExact(const Rational& x) {
  const std::string text = ExactText(x);
  return absl::StrContains(text, '/') || text.size() > kSafeDigits ? JsonString(text) : text;
}

}  // namespace omegabound
