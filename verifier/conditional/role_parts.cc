#include "verifier/conditional/role_parts.h"

#include "common/work/watch.h"
#include "verifier/logarithm.h"
#include "verifier/masses.h"
#include "verifier/max_entropy.h"

namespace omegabound::verifier {
namespace {

// Of a block whose node has the mass `mass` / `whole`.
void AddRoleParts(const Certificate& certificate, const Block& block, const Integer& mass,
                  const Integer& whole, RoleParts& sum) {
  const std::vector<Integer>& alpha = block.region.alpha;
  const Integer numerator = mass * block.region.weight;
  const Integer denominator = whole * certificate.denominator;
  for (int role = 0; role < 3; ++role) {
    const int axis = AxesByRole(block.region.region)[role];
    const LowerFixed entropy = Entropy<Side::kLower>(Marginal(block.domain, alpha, axis));
    sum.marginals[role] += Times(numerator, denominator, entropy);
  }
  const UpperFixed penalty =
      MaxEntropy(block, certificate.denominator) - Entropy<Side::kLower>(alpha);
  sum.penalty += Times(numerator, denominator, penalty);
}

}  // namespace

RolePartsByPlace SumRoleParts(const Certificate& certificate) {
  RolePartsByPlace sums;
  for (const Block& block : RootBlocks(certificate)) {
    AddRoleParts(certificate, block, 1, 1, sums[{TreeTotal::kRootLevel, block.region.region}]);
  }
  const Masses masses(certificate);
  for (int level = 3; level <= certificate.program.level; ++level) {
    for (const size_t i : masses.nodes_of_level[level]) {
      Heartbeat({"verifying"});
      for (const Block& block : NodeBlocks(certificate, i)) {
        AddRoleParts(certificate, block, masses.numerators[i], masses.denominators[level],
                     sums[{level, block.region.region}]);
      }
    }
  }
  return sums;
}

}  // namespace omegabound::verifier
