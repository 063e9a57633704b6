#include "library/export.h"

#include "absl/strings/match.h"
#include "absl/strings/str_format.h"
#include "exchange/containers/container.h"
#include "exchange/layouts/tree_writer.h"
#include "optimizer/objective/evaluate.h"
#include "optimizer/rounding/round.h"

namespace omegabound::library {
namespace {

constexpr double kLargestExportLoss = 1e-12;

bool IsMatName(const std::string& path) { return absl::EndsWithIgnoreCase(path, ".mat"); }

}  // namespace

bool IsExportName(const std::string& path) {
  return IsMatName(path) || absl::EndsWithIgnoreCase(path, ".npz") ||
         absl::EndsWithIgnoreCase(path, ".npz.xz");
}

void CheckExportable(const Program& program, const std::string& path) {
  InFile(path, [&] {
    if (!IsExportName(path)) Fail("the name of an export ends in .npz, .npz.xz or .mat");
    exchange::CheckFits(program,
                        IsMatName(path) ? exchange::Target::kMatlab : exchange::Target::kDeepMind);
  });
}

Exported Export(const Certificate& certificate, const std::string& path, const Notify& note) {
  CheckExportable(certificate.program, path);
  Solution point = ToSolution(certificate);
  const double omega = EvaluateSolution(point).omega;
  const FloatBound fitted = EvaluateSolution(exchange::WithReversalsAlike(std::move(point)));
  const std::string misfit = absl::StrFormat(
      "%s: the layout gives a level-2 word and its reversal one mass, and this point does not; "
      "their mean has Ω = %.12f",
      path, fitted.omega);
  if (!IsMatName(path) && fitted.omega > omega + kLargestExportLoss) {
    Fail(misfit, ", so no exact export is possible");
  }
  if (std::abs(fitted.omega - omega) > kLargestExportLoss)
    note(misfit + ", and is what the file holds");
  return InFile(path, [&]() -> Exported {
    if (IsMatName(path)) {
      return {exchange::MatBytes(exchange::MatlabVector(certificate, fitted)), fitted.omega};
    }
    const exchange::ExactList list = exchange::DeepMindVector(certificate);
    return {absl::EndsWithIgnoreCase(path, ".xz") ? exchange::NpzXzBytes(list)
                                                  : exchange::NpzBytes(list),
            fitted.omega};
  });
}

}  // namespace omegabound::library
