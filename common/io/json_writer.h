// JSON text, built from the text of its parts.
#pragma once

#include <functional>
#include <string>

#include "absl/strings/str_cat.h"
#include "absl/strings/string_view.h"
#include "common/math/numbers.h"

namespace omegabound {

std::string JsonString(absl::string_view text);

// The shortest text that reads back as `x`; null if it is not finite.
std::string JsonNumber(double x);
// In quotes from 2^53 on, where many JSON readers would round it.
std::string JsonNumber(const Integer& x);
inline std::string JsonNumber(int x) { return std::to_string(x); }
inline std::string JsonNumber(int64_t x) { return std::to_string(x); }

template <class Range, class Write>
std::string JsonList(const Range& entries, const Write& write, absl::string_view separator = ",") {
  std::string out = "[";
  for (const auto& entry : entries) {
    absl::StrAppend(&out, out.size() > 1 ? separator : "", write(entry));
  }
  return out += ']';
}

// A long list, with an entry on each line. Several threads may call `write`.
std::string JsonLines(size_t count, const std::function<std::string(size_t)>& write);

template <class Range>
std::string JsonNumbers(const Range& numbers) {
  return JsonList(numbers, [](const auto& x) { return JsonNumber(x); });
}

class JsonObject {
 public:
  // `json` is the text of a value. Keys are the project's own, and need no escapes.
  JsonObject& Add(absl::string_view key, absl::string_view json) {
    members_.reserve(members_.size() + key.size() + json.size() + kRoomToClose);
    absl::StrAppend(&members_, members_.empty() ? "\"" : ",\"", key, "\":", json);
    return *this;
  }
  JsonObject& AddString(absl::string_view key, absl::string_view text) {
    return Add(key, JsonString(text));
  }
  JsonObject& AddBoolean(absl::string_view key, bool value) {
    return Add(key, value ? "true" : "false");
  }
  template <class Number>
  JsonObject& AddNumber(absl::string_view key, const Number& x) {
    return Add(key, JsonNumber(x));
  }

  std::string Text() const { return absl::StrCat("{", members_, "}"); }
  // With a line end, and without a copy.
  std::string Line() && { return std::move(members_.insert(0, 1, '{').append("}\n")); }

 private:
  static constexpr size_t kRoomToClose = 8;

  std::string members_;
};

// A number where its decimal is short enough for every reader, and else the exact text in quotes.
std::string JsonExact(const Rational& x);

}  // namespace omegabound
