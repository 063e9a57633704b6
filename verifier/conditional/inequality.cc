#include "verifier/conditional/inequality.h"

#include <cstdlib>
#include <optional>

#include "common/files/conditional_file.h"
#include "verifier/conditional/role_parts.h"
#include "verifier/domains.h"
#include "verifier/logarithm.h"
#include "verifier/require.h"
#include "verifier/totals.h"
#include "verifier/verify.h"

namespace omegabound::verifier {
namespace {

// An upper bound on each penalty, and a lower bound on every other total.
class TotalBounds {
 public:
  explicit TotalBounds(const Certificate& certificate)
      : certificate_(certificate),
        group_(Group(certificate.program.axes)),
        totals_(SumOverTree(certificate)) {
    const Assembly& assembly = certificate.program.conjecture->assembly;
    if (assembly.UsesRoleParts()) role_parts_ = SumRoleParts(certificate);
  }

  // In the whole tree, each image of the listed regions has an equal share of their weight. So a
  // total is the mean of its images' values in the listed part.
  LowerBound Below(const TreeTotal& total) const {
    LowerBound sum;
    for (const Permutation& g : group_) sum += AsRational(InListedPart(total.Image(g)));
    return Fraction(1, group_.size()) * sum;
  }

  UpperBound PenaltyAbove(const TreeTotal& total) const {
    UpperBound sum;
    for (const Permutation& g : group_) sum += AsRational(RolePartsAt(total.Image(g)).penalty);
    return Fraction(1, group_.size()) * sum;
  }

 private:
  LowerFixed InListedPart(const TreeTotal& total) const {
    switch (total.kind) {
      case TreeTotal::Kind::kRoot:
        return WeightedRoot(total);
      case TreeTotal::Kind::kLevel:
        return totals_.levels.at(total.level).at(total.region - 1).at(total.index);
      case TreeTotal::Kind::kLeavesByAxis:
        return totals_.level2_axes.at(total.index);
      case TreeTotal::Kind::kLeavesByRole:
        return totals_.level2_roles.at(total.index);
      case TreeTotal::Kind::kSize:
        return totals_.matrix_size.at(total.index);
      case TreeTotal::Kind::kMarginal:
        return RolePartsAt(total).marginals.at(total.index);
      case TreeTotal::Kind::kPenalty:
        break;  // It has no lower bound.
    }
    std::abort();
  }

  // Both are 0 for a region that is not listed.
  LowerFixed WeightedRoot(const TreeTotal& total) const {
    for (const Certificate::Region& listed : certificate_.root) {
      if (listed.region != total.region) continue;
      return Times(listed.weight, certificate_.denominator,
                   totals_.root_roles.at(listed.region).at(total.index));
    }
    return {};
  }

  RoleParts RolePartsAt(const TreeTotal& total) const {
    const auto found = role_parts_.find({total.level, total.region});
    return found == role_parts_.end() ? RoleParts() : found->second;
  }

  const Certificate& certificate_;
  std::vector<Permutation> group_;
  Totals totals_;
  RolePartsByPlace role_parts_;
};

LowerBound BranchBelow(const Branch& branch, const TotalBounds& bounds) {
  LowerBound sum(branch.constant);
  for (const auto& [total, coefficient] : branch.multiples) {
    const bool is_penalty = total.kind == TreeTotal::Kind::kPenalty;
    Require(is_penalty ? coefficient <= 0 : coefficient >= 0, "direction", "assembly", total.Name(),
            is_penalty ? " is added, but only an upper bound on it is known"
                       : " is subtracted, but only a lower bound on it is known");
    if (is_penalty) {
      sum = sum - Rational(-coefficient) * bounds.PenaltyAbove(total);
    } else {
      sum += coefficient * bounds.Below(total);
    }
  }
  return Rational(1 / branch.divisor) * sum;
}

LowerBound FormulaBelow(const Formula& formula, const TotalBounds& bounds) {
  LowerBound sum;
  for (const Minimum& minimum : formula) {
    std::optional<LowerBound> least;
    for (const Branch& branch : minimum.branches) {
      const LowerBound value = BranchBelow(branch, bounds);
      least = Min(least.value_or(value), value);
    }
    sum += minimum.factor.value_or(1) * least.value();
  }
  return sum;
}

}  // namespace

Inequality ShowInequality(const Certificate& certificate) {
  const Program& program = certificate.program;
  Require(program.IsConjecture(), "conditional", "extraction", "must be \"", kOwnAssembly, "\"");
  CheckDomains(certificate);
  const TotalBounds bounds(certificate);
  const LowerBound e_total = FormulaBelow(program.conjecture->assembly.e_total, bounds);
  const LowerBound m_total = FormulaBelow(program.conjecture->assembly.m_total, bounds);
  Require(m_total.value() > 0, "matrix-size", "M_total", "is not shown to be positive");

  const UpperBound needed = Needed(program);
  // Below 0, the inequality would need an upper bound on M_total.
  const Rational least = std::max<Rational>(LeastFeasible(needed, e_total, m_total), 0);
  return {program, e_total, m_total, needed, least};
}

void CheckClaim(const Inequality& inequality, const Rational& claim) {
  Require(Feasible(inequality.needed, inequality.e_total, inequality.m_total, claim), "claim",
          "claim", "the inequality is not shown to hold at ", ExactText(claim), ", but only from ",
          ExactText(inequality.holds_at));
}

Inequality VerifyConditional(const JsonDocument& document) {
  const Certificate certificate = ReadConditionalCertificate(document);
  Inequality inequality = ShowInequality(certificate);
  CheckClaim(inequality, certificate.claim);
  return inequality;
}

}  // namespace omegabound::verifier
