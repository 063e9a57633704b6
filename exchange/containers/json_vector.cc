#include "exchange/containers/json_vector.h"

#include "absl/strings/match.h"
#include "common/io/file_kind.h"
#include "exchange/containers/container.h"
#include "exchange/containers/text_fields.h"
#include "exchange/containers/variables.h"
#include "solution/json_real.h"

namespace omegabound::exchange {
namespace {

constexpr size_t kLongestJsonName = 100;

// Lists a document's variables. A value is known by its index in the document.
class JsonLister {
 public:
  explicit JsonLister(const JsonDocument& document) : document_(document) {}

  // NOLINTNEXTLINE(misc-no-recursion): nesting has a limit.
  Variable Describe(uint32_t index, const std::string& name) const {
    // A row may be written [[1, 2, 3]].
    while (IsListOfOne(index) && At(At(index).first).kind == Kind::kList) index = At(index).first;
    if (IsVector(index)) {
      return {name, {At(index).size}, [this, index] { return Numbers(index); }};
    }
    return {.name = name, .members = [this, index] { return Members(index); }};
  }

 private:
  using Kind = JsonDocument::Kind;

  const JsonDocument::Value& At(uint32_t index) const { return document_.values[index]; }
  bool IsListOfOne(uint32_t index) const {
    return At(index).kind == Kind::kList && At(index).size == 1;
  }
  bool IsListOrObject(uint32_t index) const {
    return At(index).kind == Kind::kList || At(index).kind == Kind::kObject;
  }
  // A column may be written [[1], [2], [3]].
  uint32_t Entry(uint32_t list, uint32_t position) const {
    const uint32_t entry = At(list).first + position;
    return IsListOfOne(entry) ? At(entry).first : entry;
  }

  // Whether it is a flat list with a number in it. If it has a null too, reading will name that.
  bool IsVector(uint32_t index) const {
    if (At(index).kind != Kind::kList) return false;
    bool has_number = false;
    for (uint32_t i = 0; i < At(index).size; ++i) {
      const uint32_t entry = Entry(index, i);
      if (IsListOrObject(entry)) return false;
      has_number = has_number || At(entry).kind == Kind::kNumber ||
                   (At(entry).kind == Kind::kString && NumberIn(Json(document_, entry).String()));
    }
    return has_number;
  }

  // NOLINTNEXTLINE(misc-no-recursion): nesting has a limit.
  bool HoldsList(uint32_t index) const {
    if (At(index).kind != Kind::kObject) return At(index).kind == Kind::kList;
    for (uint32_t i = 1; i < At(index).size; i += 2) {
      if (HoldsList(At(index).first + i)) return true;
    }
    return false;
  }

  // What holds no list is left out, so that a long log beside the vector passes no limit.
  // NOLINTNEXTLINE(misc-no-recursion): nesting has a limit.
  std::vector<Variable> Members(uint32_t index) const {
    const bool is_object = At(index).kind == Kind::kObject;
    std::vector<Variable> members;
    for (uint32_t i = 0; i < At(index).size; ++i) {
      const uint32_t member = At(index).first + i;
      if (!HoldsList(member)) continue;
      // In an object, each value follows its key.
      const std::string name =
          is_object ? std::string(Json(document_, member - 1).String()) : absl::StrCat("[", i, "]");
      // A key that is cut short keeps its place, so that two such keys stay distinct.
      const bool is_long = name.size() > kLongestJsonName;
      AddVariable(members,
                  Describe(member, is_long ? absl::StrCat(name.substr(0, kLongestJsonName), "#", i)
                                           : name));
    }
    return members;
  }

  NumberList Numbers(uint32_t index) const {
    NumberList list;
    list.values.reserve(At(index).size);
    for (uint32_t i = 0; i < At(index).size; ++i) {
      list.values.push_back(ReadReal(Json(document_, Entry(index, i))));
    }
    return list;
  }

  const JsonDocument& document_;
};

// Such as [1. 2.] or [np.float64(1.0)], which only look like JSON.
bool MayBePrintedList(absl::string_view file) {
  const absl::string_view start = file.substr(0, kLongestJsonName);
  return start.find_first_of("{\"") == absl::string_view::npos &&
         start.find_first_of("0123456789") != absl::string_view::npos;
}

NumberList ReadJsonFile(absl::string_view file, LengthCheck check) {
  JsonDocument document;
  try {
    document = JsonDocument::Parse(file);
  } catch (const Failure&) {
    if (!MayBePrintedList(file)) throw;
    return kText.read(file, check);
  }
  // Our own files come here only if they were packed in a way that their format does not allow.
  if (HasOwnStructure(document)) {
    Fail("is JSON compressed with xz or gzip, and is no vector; unpack it with unxz or gunzip");
  }
  return ReadJsonVector(document, check);
}

}  // namespace

bool HasOwnStructure(const JsonDocument& document) {
  const Json root = document.root();
  if (!root.IsObject()) return false;
  const std::optional<Json> format = root.Find("format");
  return (format && absl::StartsWith(format->Serialized(), "\"omega-")) || root.Keys().empty() ||
         (root.Find("root") && root.Find("nodes")) || root.Find("cells");
}

NumberList ReadJsonVector(const JsonDocument& document, LengthCheck check) {
  CheckKeysAreDistinct(document);
  const JsonLister lister(document);
  const auto root = static_cast<uint32_t>(document.values.size() - 1);
  return ReadChosenVector({lister.Describe(root, "")}, check);
}

const Container kJson = {StartsLikeJson, ReadJsonFile};

}  // namespace omegabound::exchange
