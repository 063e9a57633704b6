#include "library/load.h"

#include <cmath>

#include "absl/strings/str_format.h"
#include "common/files/certificate_file.h"
#include "common/files/conditional_file.h"
#include "common/files/header.h"
#include "exchange/containers/container.h"
#include "exchange/containers/json_vector.h"
#include "exchange/layouts/known_layouts.h"
#include "exchange/layouts/tree_reader.h"
#include "exchange/limits.h"
#include "optimizer/objective/evaluate.h"
#include "optimizer/points/symmetry.h"
#include "optimizer/rounding/round.h"
#include "solution/solution_file.h"

namespace omegabound::library {
namespace {

constexpr double kStoredOmegaTolerance = 1e-6;

void CheckLength(uint64_t length) { exchange::LayoutOfLength(length); }

// Release 1.1 wrote k on Z, where the field has it on X. The stored Omega tells which this is.
Solution OnOurAxes(Solution as_stored, double stored_omega, const Notify& note) {
  const bool square = as_stored.program.k == 1;
  Solution point =
      square ? std::move(as_stored) : Permuted(std::move(as_stored), exchange::kExchangeXAndZ);
  const double omega = EvaluateSolution(point).omega;
  const double error = std::abs(omega - stored_omega);
  if (!square && !(error <= kStoredOmegaTolerance * kStoredOmegaTolerance)) {
    Solution unexchanged = Permuted(point, exchange::kExchangeXAndZ);
    const double other_error = std::abs(EvaluateSolution(unexchanged).omega - stored_omega);
    if (other_error <= kStoredOmegaTolerance && !(error <= other_error)) {
      note("has k on the Z axis, as omegabound 1.1 wrote it; export it again for other checkers");
      return unexchanged;
    }
  }
  if (!(error <= kStoredOmegaTolerance)) {
    note(absl::StrFormat("its stored Ω is %.10g, but with q = %d its point gives %.10f",
                         stored_omega, point.program.q, omega));
  }
  return point;
}

PointFile FromVector(const exchange::NumberList& list, std::optional<int64_t> q, const Notify& note,
                     const char* q_example) {
  if (!q) Fail("a vector of parameters does not hold q; give it, as in ", q_example);
  auto [solution, omega] = exchange::ReadTree(list, *q, note);
  if (omega) {
    solution = OnOurAxes(std::move(solution), *omega, note);
  } else if (solution.program.k != 1) {
    solution = Permuted(std::move(solution), exchange::kExchangeXAndZ);
  }
  return {PointFormat::kVector, std::move(solution), {}, list.written_by_us};
}

PointFile FromJson(Input& input, std::optional<int64_t> q, const Notify& note,
                   const char* q_example) {
  const JsonDocument document = JsonDocument::Parse(input);
  if (!exchange::HasOwnStructure(document)) {
    return FromVector(exchange::ReadJsonVector(document, CheckLength), q, note, q_example);
  }
  if (HasFormat(document.root(), kCertificateFormat)) {
    return {PointFormat::kCertificate, ToSolution(ReadCertificate(document)), input.Raw()};
  }
  if (IsConditional(document)) return {PointFormat::kConditional, {}, input.Raw()};
  return {PointFormat::kSolution, ReadSolution(document)};
}

PointFile ReadAnyKind(Input input, std::optional<int64_t> q, const Notify& note,
                      const char* q_example) {
  input.Rewind();
  const absl::string_view start = input.Next();
  if (!exchange::IsArchive(start)) input.CheckSize(limits::kFileBytes);
  if (exchange::IsJsonObject(start)) return FromJson(input, q, note, q_example);
  return FromVector(exchange::ReadNumberList(input, CheckLength), q, note, q_example);
}

template <class Read>
PointFile LoadWith(const Read& read, const std::string& path, std::optional<int64_t> q,
                   const Notify& note, const char* q_example) {
  const std::string name = DisplayName(path);
  const Notify named_note = [&](const std::string& text) { note(absl::StrCat(name, ": ", text)); };
  return InFile(name, [&] {
    return read(Input::Open(path, limits::kArchiveBytes), q, named_note, q_example);
  });
}

}  // namespace

PointFile ReadPoint(Input input, std::optional<int64_t> q, const Notify& note,
                    const char* q_example) {
  PointFile file = ReadAnyKind(std::move(input), q, note, q_example);
  if (file.format == PointFormat::kConditional) RefuseConditional();
  return file;
}

PointFile LoadPoint(const std::string& path, std::optional<int64_t> q, const Notify& note,
                    const char* q_example) {
  return LoadWith(ReadPoint, path, q, note, q_example);
}

PointFile LoadPointOrConditional(const std::string& path, std::optional<int64_t> q,
                                 const Notify& note) {
  return LoadWith(ReadAnyKind, path, q, note, kQAsFlag);
}

void CheckQ(const PointFile& file, const std::string& path, std::optional<int64_t> q) {
  if (q && *q != file.solution.program.q) {
    Fail(DisplayName(path), ": is for q = ", file.solution.program.q, ", not ", *q);
  }
}

}  // namespace omegabound::library
