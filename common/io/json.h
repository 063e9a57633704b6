// A JSON document whose numbers keep their text, and whose errors name their place.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "absl/strings/string_view.h"
#include "common/failure.h"
#include "common/math/numbers.h"

namespace omegabound {

class Input;
class Json;

struct JsonDocument {
  enum class Kind : uint8_t { kLiteral, kNumber, kString, kList, kObject };

  // A list's entries, or an object's keys and values in turn, are values[first, first + size).
  // Anything else is text[first, first + size).
  struct Value {
    Kind kind;
    uint32_t first;
    uint32_t size;
  };

  // UTF-8, UTF-16 or UTF-32, within common/limits.h.
  static JsonDocument Parse(Input& input);
  static JsonDocument Parse(absl::string_view bytes);

  Json root() const;

  std::vector<Value> values;  // The root is last.
  std::string text;
  std::optional<uint32_t> duplicate_key;
};

// One value of a document, which must outlive it. Asking for what is not there fails as kMalformed.
class Json {
 public:
  Json(const JsonDocument& document, uint32_t index) : document_(&document), index_(index) {}

  bool IsObject() const { return value().kind == Kind::kObject; }
  bool IsNull() const { return value().kind == Kind::kLiteral && text() == "null"; }

  std::optional<Json> Find(absl::string_view key) const;
  Json operator[](absl::string_view key) const;
  std::vector<absl::string_view> Keys() const;
  std::vector<Json> List() const;

  absl::string_view String() const;
  bool Boolean() const;
  // The index of this string among `names`.
  int OneOf(std::span<const char* const> names) const;

  // A number may stand in quotes.
  absl::string_view NumberText() const;
  Rational Exact() const;
  Integer Whole() const;
  int64_t Whole(int64_t least, int64_t greatest) const;

  std::string Serialized() const;
  // Such as "nodes[3].regions[0].alpha". Takes time in step with the document: for errors only.
  std::string Place() const;

  template <class... Parts>
  [[noreturn]] void Malformed(const Parts&... parts) const {
    throw Failure(kMalformed, absl::StrCat(Place(), ": ", parts...));
  }

 private:
  using Kind = JsonDocument::Kind;

  const JsonDocument::Value& value() const { return document_->values[index_]; }
  absl::string_view text() const { return {document_->text.data() + value().first, value().size}; }
  Json Child(uint32_t offset) const { return {*document_, value().first + offset}; }
  void Expect(Kind kind, const char* description) const;

  const JsonDocument* document_;
  uint32_t index_;
};

// Fails if an object of the document has one key twice, which readers would disagree about.
void CheckKeysAreDistinct(const JsonDocument& document);

}  // namespace omegabound
