// JsonDocument::Parse: RapidJSON does the syntax and the encodings, this file the limits.

#include <algorithm>
#include <array>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "common/io/file_kind.h"
#include "common/io/input.h"
#include "common/io/json.h"
#include "common/io/printable.h"
#include "common/io/rapidjson.h"
#include "common/limits.h"

namespace omegabound {
namespace {

using Kind = JsonDocument::Kind;

// Whatever text of this size holds, it takes little memory.
constexpr size_t kHarmlessBytes = size_t{1} << 22;
constexpr size_t kBytesOfAValue = 6;  // A guess, which spares the values most of their moves.

// An Input as RapidJSON's byte stream.
class ByteStream {
 public:
  using Ch = char;

  explicit ByteStream(Input& input) : input_(input) {
    input_.Rewind();
    Refill();
  }

  char Peek() const { return rest_.empty() ? '\0' : rest_.front(); }
  char Take() {
    if (rest_.empty()) return '\0';
    const char byte = rest_.front();
    if (byte == '\n') ++line_;
    rest_.remove_prefix(1);
    if (rest_.empty()) Refill();
    return byte;
  }
  size_t Tell() const { return loaded_ - rest_.size(); }
  const char* Peek4() const { return rest_.size() >= 4 ? rest_.data() : nullptr; }

  // RapidJSON names these, but calls them only to parse in place.
  static char* PutBegin() { return nullptr; }
  static void Put(char /*byte*/) {}
  static size_t PutEnd(char* /*begin*/) { return 0; }

  // At the end of a token that takes `size` bytes.
  void NoteToken(size_t size) {
    const auto since_last = static_cast<int64_t>(Tell() - std::exchange(token_end_, Tell()));
    CheckTokenBytes(since_last - static_cast<int64_t>(size));
  }
  void CheckTokenBytes(int64_t bytes) const {
    if (bytes > limits::kTokenBytes) {
      Fail(Place(), ": a string, number or gap is past the limit of ", limits::kTokenBytes,
           " bytes");
    }
  }
  absl::string_view rest() const { return rest_; }
  std::string Place() const { return absl::StrCat("line ", line_, ", byte ", Tell()); }

 private:
  // Out of line, so that Take is small enough to be inlined.
  [[gnu::noinline, gnu::cold]] void Refill() {
    // Else RapidJSON would hold all of a long string before it is measured. A gap may precede it.
    CheckTokenBytes(static_cast<int64_t>(loaded_ - token_end_) / 2 - 2);
    rest_ = input_.Next();
    loaded_ += rest_.size();
  }

  Input& input_;
  absl::string_view rest_;
  size_t loaded_ = 0;
  int64_t line_ = 1;
  size_t token_end_ = 0;
};

// Checks the limits. Given a document, it also fills it.
class Handler : public rapidjson::BaseReaderHandler<rapidjson::UTF8<>, Handler> {
 public:
  Handler(ByteStream& stream, JsonDocument* document) : stream_(stream), document_(document) {}

  bool Null() { return Scalar(Kind::kLiteral, "null"); }
  bool Bool(bool value) { return Scalar(Kind::kLiteral, value ? "true" : "false"); }
  bool RawNumber(const char* text, unsigned size, bool /*copy*/) {
    return Scalar(Kind::kNumber, {text, size});
  }
  bool String(const char* text, unsigned size, bool /*copy*/) {
    return Scalar(Kind::kString, {text, size});
  }
  bool StartObject() { return Open(2 * limits::kObjectKeys); }
  bool StartArray() { return Open(limits::kListEntries); }
  bool EndObject(unsigned keys) { return Close(Kind::kObject, 2 * keys); }
  bool EndArray(unsigned entries) { return Close(Kind::kList, entries); }

  void Finish() {
    stream_.NoteToken(0);
    if (document_ != nullptr) document_->values.push_back(pending_.back());
  }
  int64_t value_count() const { return value_count_; }

 private:
  void Count() {
    if (++value_count_ > limits::kValues) {
      Fail(stream_.Place(), ": past the limit of ", limits::kValues, " values");
    }
    if (--room_[depth_] < 0) {
      Fail(stream_.Place(), ": past the limit of ", limits::kListEntries,
           " nodes or entries in a list, or ", limits::kObjectKeys, " keys in an object");
    }
  }

  bool Scalar(Kind kind, absl::string_view text) {
    stream_.CheckTokenBytes(std::ssize(text));
    stream_.NoteToken(text.size() + (kind == Kind::kString ? 2 : 0));
    Count();
    if (document_ == nullptr) return true;
    pending_.push_back(
        {kind, static_cast<uint32_t>(document_->text.size()), static_cast<uint32_t>(text.size())});
    document_->text.append(text.data(), text.size());
    return true;
  }

  bool Open(int64_t room) {
    stream_.NoteToken(1);
    Count();
    if (depth_ == limits::kNesting) {
      Fail(stream_.Place(), ": nesting is past the limit of ", limits::kNesting);
    }
    room_[++depth_] = room;
    return true;
  }

  bool Close(Kind kind, uint32_t size) {
    stream_.NoteToken(1);
    --depth_;
    if (document_ == nullptr) return true;
    auto& values = document_->values;
    const auto first = static_cast<uint32_t>(values.size());
    values.insert(values.end(), pending_.end() - size, pending_.end());
    pending_.resize(pending_.size() - size);
    pending_.push_back({kind, first, size});
    if (kind == Kind::kObject) FindDuplicateKey(first, size);
    return true;
  }

  void FindDuplicateKey(uint32_t first, uint32_t size) {
    keys_.clear();
    for (uint32_t i = first; i < first + size; i += 2) {
      keys_.emplace_back(Json(*document_, i).String(), i);
    }
    std::sort(keys_.begin(), keys_.end());
    for (size_t i = 1; i < keys_.size(); ++i) {
      if (keys_[i].first == keys_[i - 1].first) document_->duplicate_key = keys_[i].second;
    }
  }

  ByteStream& stream_;
  JsonDocument* document_;
  std::vector<JsonDocument::Value> pending_;  // Values whose container is still open.
  std::vector<std::pair<absl::string_view, uint32_t>> keys_;
  std::array<int64_t, limits::kNesting + 1> room_ = {1};
  int depth_ = 0;
  int64_t value_count_ = 0;
};

void RejectOtherFormats(absl::string_view start) {
  if (StartsLikeJson(start)) return;
  if (const std::string kind = KnownKind(start); !kind.empty()) Fail(kind);
  if (!StartsLikeText(start)) Fail("is binary data, where a JSON object was expected");
  Fail("is text that begins ", Quoted(start), ", where a JSON object was expected");
}

template <class Encoding, class Stream>
void ParseAs(Stream& stream, ByteStream& bytes, Handler& handler) {
  constexpr unsigned kFlags =
      rapidjson::kParseNumbersAsStringsFlag | rapidjson::kParseValidateEncodingFlag;
  rapidjson::GenericReader<Encoding, rapidjson::UTF8<>> reader;
  const rapidjson::ParseErrorCode error = reader.template Parse<kFlags>(stream, handler).Code();
  const std::string place = bytes.Place();
  const bool at_end = bytes.rest().empty() && stream.Peek() == 0;
  if (error == rapidjson::kParseErrorNone) {
    if (!at_end) Fail(place, ": more follows the end of the JSON");
    return;
  }
  if (error == rapidjson::kParseErrorNumberTooBig) {
    Fail(place, ": a number is past the limits on digits and exponent");
  }
  if (at_end) Fail(place, ": the file is cut off before its JSON ends");
  if (error == rapidjson::kParseErrorValueInvalid &&
      (stream.Peek() == 'N' || stream.Peek() == 'I')) {
    Fail(place, ": NaN and Infinity are not finite numbers, and not JSON");
  }
  if (error == rapidjson::kParseErrorStringInvalidEncoding) {
    Fail(place, ": the text is not Unicode; save the file as UTF-8");
  }
  Fail(place, ": not valid JSON: ", rapidjson::GetParseError_En(error), " It goes on ",
       Quoted(bytes.rest()));
}

int64_t Scan(Input& input, JsonDocument* document) {
  ByteStream bytes(input);
  RejectOtherFormats(bytes.rest());
  Handler handler(bytes, document);
  const absl::string_view start = bytes.rest().substr(0, 4);
  // Without a byte-order mark, UTF-16 and UTF-32 show by their zero bytes.
  if (absl::StrContains(start, '\0') || !absl::ascii_isascii(start.front())) {
    rapidjson::AutoUTFInputStream<unsigned, ByteStream> decoded(bytes);
    ParseAs<rapidjson::AutoUTF<unsigned>>(decoded, bytes, handler);
  } else {
    ParseAs<rapidjson::UTF8<>>(bytes, bytes, handler);
  }
  handler.Finish();
  return handler.value_count();
}

}  // namespace

// Each pass is slower than the last, and only the third keeps anything.
JsonDocument JsonDocument::Parse(Input& input) {
  input.Rewind();
  size_t bytes = 0;
  for (auto chunk = input.Next(); !chunk.empty(); chunk = input.Next()) bytes += chunk.size();
  JsonDocument document;
  document.values.reserve(bytes > kHarmlessBytes ? Scan(input, nullptr) : bytes / kBytesOfAValue);
  document.text.reserve(std::min(bytes, kHarmlessBytes));
  Scan(input, &document);
  return document;
}

JsonDocument JsonDocument::Parse(absl::string_view bytes) {
  Input input = Input::FromBytes(bytes);
  return Parse(input);
}

}  // namespace omegabound
