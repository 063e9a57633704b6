#include "solution/solution.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "absl/strings/str_format.h"
#include "common/failure.h"

namespace omegabound {
namespace {

constexpr double kTinyNegative = -1e-12;
constexpr double kSumTolerance = 1e-6;
// A sum this near 1 is left alone, so that reading what we wrote changes no bit.
constexpr double kRoundingNoise = 1e-14;

}  // namespace

void CheckSearchable(const Program& program) {
  CheckSupported(program);
  if (program.k <= 0) Fail("k: must be positive, not ", ExactText(program.k));
  if (program.k * PowerOfTen(100) < 1 || program.k > PowerOfTen(100)) {
    Fail("k: is outside the limits, 1e-100 to 1e100");
  }
  const Conditions demands = program.Demands();
  const char* theorem = TheoremOf(program).Title();
  if (demands.only_level && program.level != *demands.only_level) {
    Fail("level: ", theorem, " needs level ", *demands.only_level);
  }
  if (demands.only_square && program.k != 1) Fail("k: ", theorem, " needs k = 1");
  if (demands.has_batches && program.batches < 2) Fail("batches: ", theorem, " needs 2 or more");
}

void Normalize(std::vector<double>& distribution) {
  for (size_t i = 0; i < distribution.size(); ++i) {
    double& p = distribution[i];
    if (!std::isfinite(p)) Fail("entry ", i, " is not a finite number");
    if (p < kTinyNegative) Fail("entry ", i, " is negative: ", p);
    if (p <= 0) p = 0;
  }
  const double sum = std::accumulate(distribution.begin(), distribution.end(), 0.0);
  if (std::abs(sum - 1) > kSumTolerance) Fail(absl::StrFormat("sums to %.9g, not 1", sum));
  if (std::abs(sum - 1) <= kRoundingNoise) return;
  for (double& p : distribution) p /= sum;
}

void Symmetrize(std::vector<double>& alpha) {
  for (size_t i = 0, j = alpha.size() - 1; i < j; ++i, --j) {
    if (std::abs(alpha[i] - alpha[j]) > kSumTolerance) {
      Fail("entries ", i, " and ", j,
           " differ, but this program's words or its theorem need a palindrome");
    }
    alpha[i] = alpha[j] = (alpha[i] + alpha[j]) / 2;
  }
}

double CheckedMu(double mu) {
  if (!(mu >= kTinyNegative && mu <= 0.5 - kTinyNegative)) Fail(mu, " is outside [0, 1/2]");
  return mu <= 0 ? 0 : std::min(mu, 0.5);
}

}  // namespace omegabound
