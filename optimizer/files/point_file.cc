#include "optimizer/files/point_file.h"

#include "absl/strings/match.h"
#include "common/files/certificate_file.h"
#include "common/files/header.h"
#include "common/files/solution_file.h"
#include "common/io/output.h"
#include "optimizer/files/mat_file.h"
#include "optimizer/files/matlab.h"
#include "optimizer/rounding/round.h"

namespace omegabound {

PointFile ReadPoint(Input& input, std::optional<int64_t> q) {
  input.Rewind();
  if (const absl::string_view start = input.Next(); IsMatFile(start)) {
    if (!q) Fail("a MATLAB file does not hold q; give it, as in --q 5");
    std::string bytes(start);
    for (auto chunk = input.Next(); !chunk.empty(); chunk = input.Next()) {
      absl::StrAppend(&bytes, chunk);
    }
    return {PointFormat::kMatlab, FromParameters(ReadMatVector(bytes), *q)};
  }
  const JsonDocument document = JsonDocument::Parse(input);
  if (HasFormat(document.root(), kCertificateFormat)) {
    return {PointFormat::kCertificate, ToSolution(ReadCertificate(document))};
  }
  return {PointFormat::kSolution, ReadSolution(document)};
}

PointFile LoadPoint(const std::string& path, std::optional<int64_t> q) {
  return InFile(DisplayName(path), [&] {
    Input input = Input::Open(path);
    return ReadPoint(input, q);
  });
}

PointFormat FormatForName(const std::string& path) {
  return absl::EndsWithIgnoreCase(path, ".mat") ? PointFormat::kMatlab : PointFormat::kSolution;
}

std::string PointBytes(const Solution& solution, const std::string& path) {
  if (FormatForName(path) == PointFormat::kMatlab) {
    return InFile(path, [&] { return MatFileBytes(ToParameters(solution)); });
  }
  const std::string text = SolutionText(solution);
  return absl::EndsWith(path, ".zst") ? Compress(text) : text;
}

}  // namespace omegabound
