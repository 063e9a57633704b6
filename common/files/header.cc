#include "common/files/header.h"

#include <climits>

#include "common/files/conjecture_file.h"
#include "common/io/printable.h"
#include "common/limits.h"

namespace omegabound {

bool HasFormat(const Json& file, absl::string_view format) {
  if (!file.IsObject()) return false;
  const std::optional<Json> found = file.Find("format");
  return found && found->Serialized() == JsonString(format);
}

void RefuseConditional() {
  throw Failure(kRefused,
                "is a conditional certificate, whose assembly is no theorem, so it bounds no "
                "exponent; `verify --conditional` checks its inequality [conditional]");
}

void CheckFormat(const Json& file, absl::string_view format) {
  if (!HasFormat(file, format)) {
    if (HasFormat(file, kSolutionFormat)) {
      Fail("is a solution, which proves nothing yet; `certify` makes a certificate of it");
    }
    if (HasFormat(file, kCertificateFormat)) {
      Fail("is a certificate; `verify` checks it, and `optimize --from` starts at it");
    }
    if (HasFormat(file, kConditionalFormat)) RefuseConditional();
    if (file.IsObject() && file.Find("cells"))
      Fail("is a Jupyter notebook; save its vector with numpy.save");
    if (HasFormat(file, kRecipeFormat)) Fail("is a recipe; `optimize --recipe` runs it");
    Fail("format: expected an object with \"format\": \"", format, "\"");
  }
  const Integer version = file["version"].Whole();
  if (version > kFormatVersion) {
    Fail("version: ", version.get_str(), " is later than this omegabound reads (", kFormatVersion,
         "); install a newer omegabound");
  }
  if (version < 1) Fail("version: there is no version ", version.get_str());
}

JsonObject StartFile(absl::string_view format) {
  return JsonObject().AddString("format", format).AddNumber("version", kFormatVersion);
}

Program ReadProgram(const Json& file, Conjectures conjectures) {
  Program program;
  const auto within_limits = [&](const char* key, int64_t least, int64_t greatest) {
    const Integer value = file[key].Whole();
    CheckWithin(key, value, least, greatest);
    return value.get_si();
  };
  program.q = within_limits("q", 1, limits::kLargestQ);
  program.level =
      static_cast<int>(within_limits("level", limits::kLowestLevel, limits::kHighestLevel));
  if (const auto k = file.Find("k")) program.k = k->Exact();
  if (const auto axes = file.Find("axes")) program.axes = Axes{axes->OneOf(kAxesNames)};
  if (const auto words = file.Find("words")) program.words = Words{words->OneOf(kWordsNames)};
  const auto extraction = file.Find("extraction");
  if (extraction && conjectures == Conjectures::kAllowed && extraction->String() == kOwnAssembly) {
    program.conjecture = ReadConjecture(file["assembly"].Serialized(), program.level);
  } else if (extraction) {
    program.extraction = Extraction{extraction->OneOf(ExtractionNames())};
  }
  if (const auto batches = file.Find("batches")) program.batches = batches->Whole();
  CheckSupported(program);
  return program;
}

void WriteProgram(const Program& program, JsonObject& file) {
  file.AddNumber("q", program.q)
      .AddNumber("level", program.level)
      .Add("k", JsonExact(program.k))
      .AddString("axes", Name(program.axes))
      .AddString("words", Name(program.words))
      .AddString("extraction", ExtractionName(program));
  if (program.IsConjecture()) file.Add("assembly", program.conjecture->json);
  if (program.Demands().has_batches) file.AddNumber("batches", program.batches);
}

Shape ReadShape(const Json& shape) {
  const std::vector<Json> entries = shape.List();
  if (entries.size() != 3) shape.Malformed("a shape has 3 entries, not ", entries.size());
  Shape result{};
  for (const int axis : {kX, kY, kZ}) {
    result[axis] = static_cast<int>(entries[axis].Whole(INT_MIN, INT_MAX));
  }
  return result;
}

}  // namespace omegabound
