#include "common/io/json.h"

#include <charconv>

#include "absl/strings/str_join.h"
#include "common/io/json_writer.h"
#include "common/io/printable.h"
#include "common/limits.h"

namespace omegabound {

Json JsonDocument::root() const { return {*this, static_cast<uint32_t>(values.size() - 1)}; }

void Json::Expect(Kind kind, const char* description) const {
  if (value().kind == kind) return;
  const std::string found = value().kind == Kind::kList     ? "a list"
                            : value().kind == Kind::kObject ? "an object"
                                                            : Quoted(text());
  Malformed("expected ", description, ", found ", found);
}

std::optional<Json> Json::Find(absl::string_view key) const {
  Expect(Kind::kObject, "an object");
  for (uint32_t i = 0; i < value().size; i += 2) {
    if (Child(i).text() == key) return Child(i + 1);
  }
  return std::nullopt;
}

Json Json::operator[](absl::string_view key) const {
  const std::optional<Json> found = Find(key);
  if (!found) Malformed("the key \"", key, "\" is missing");
  return *found;
}

std::vector<absl::string_view> Json::Keys() const {
  Expect(Kind::kObject, "an object");
  std::vector<absl::string_view> keys;
  for (uint32_t i = 0; i < value().size; i += 2) keys.push_back(Child(i).text());
  return keys;
}

std::vector<Json> Json::List() const {
  Expect(Kind::kList, "a list");
  std::vector<Json> entries;
  entries.reserve(value().size);
  for (uint32_t i = 0; i < value().size; ++i) entries.push_back(Child(i));
  return entries;
}

absl::string_view Json::String() const {
  Expect(Kind::kString, "a string");
  return text();
}

bool Json::Boolean() const {
  if (IsNull()) Malformed("expected true or false, found null");
  Expect(Kind::kLiteral, "true or false");
  return text() == "true";
}

int Json::OneOf(std::span<const char* const> names) const {
  for (size_t i = 0; i < names.size(); ++i) {
    if (String() == names[i]) return static_cast<int>(i);
  }
  Malformed(Quoted(text()), " is not one of ", absl::StrJoin(names, ", "));
}

absl::string_view Json::NumberText() const {
  if (value().kind != Kind::kString) Expect(Kind::kNumber, "a number");
  return text();
}

Rational Json::Exact() const {
  const absl::string_view written = NumberText();
  try {
    return ParseRational(written);
  } catch (const PastLimit& failure) {
    Fail(Place(), ": ", failure.what());
  } catch (const Failure& failure) {
    Malformed(failure.what());
  }
}

Integer Json::Whole() const {
  if (std::optional<Integer> plain = PlainInteger(NumberText())) return *std::move(plain);
  const Rational x = Exact();
  if (x.get_den() != 1) Malformed(Quoted(text()), " is not a whole number");
  return x.get_num();
}

int64_t Json::Whole(int64_t least, int64_t greatest) const {
  int64_t plain = 0;
  const absl::string_view written = NumberText();
  const auto [end, error] = std::from_chars(written.data(), written.data() + written.size(), plain);
  const bool is_plain = error == std::errc() && end == written.data() + written.size() &&
                        written.size() <= limits::kDigits;
  if (is_plain && plain >= least && plain <= greatest) return plain;
  const Integer x = Whole();
  if (x < least || x > greatest) {
    Malformed(Quoted(text()), " is outside the limits, ", least, " to ", greatest);
  }
  return x.get_si();
}

std::string Json::Serialized() const {  // NOLINT(misc-no-recursion): nesting has a limit.
  if (value().kind == Kind::kString) return JsonString(text());
  if (value().kind != Kind::kList && !IsObject()) return std::string(text());
  std::string out = IsObject() ? "{" : "[";
  for (uint32_t i = 0; i < value().size; ++i) {
    if (i > 0) out += IsObject() && i % 2 == 1 ? ':' : ',';
    out += Child(i).Serialized();
  }
  return out + (IsObject() ? '}' : ']');
}

std::string Json::Place() const {
  std::string place;
  uint32_t child = index_;
  // A container stands after all that it holds.
  for (uint32_t i = index_ + 1; i < document_->values.size(); ++i) {
    const Json parent(*document_, i);
    const JsonDocument::Value& range = parent.value();
    if (range.kind != Kind::kList && range.kind != Kind::kObject) continue;
    if (child < range.first || child - range.first >= range.size) continue;
    const uint32_t offset = child - range.first;
    place.insert(
        0,
        parent.IsObject()
            ? absl::StrCat(".", Printable(parent.Child(offset - offset % 2).text().substr(0, 40)))
            : absl::StrCat("[", offset, "]"));
    child = i;
  }
  if (place.empty()) return "top level";
  return place.front() == '.' ? place.substr(1) : place;
}

void CheckKeysAreDistinct(const JsonDocument& document) {
  if (document.duplicate_key) Json(document, *document.duplicate_key).Malformed("duplicate key");
}

}  // namespace omegabound
