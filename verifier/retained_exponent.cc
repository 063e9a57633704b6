#include "verifier/retained_exponent.h"

#include <map>

#include "verifier/logarithm.h"
#include "verifier/max_entropy.h"

namespace omegabound::verifier {
namespace {

int AxisOf(const Block& block, int role) { return AxesByRole(block.region.region)[role]; }

const WordSpace& ChildWords(const Certificate& certificate, const Block& block) {
  return WordSpace::Of(certificate.program.words, LevelOf(block.domain.front()));
}

// H(alpha_X) - P(alpha), with X the axis in the first role.
LowerFixed FirstRole(const Certificate& certificate, const Block& block) {
  const std::vector<Integer>& alpha = block.region.alpha;
  const UpperFixed penalty =
      MaxEntropy(block, certificate.denominator) - Entropy<Side::kLower>(alpha);
  return Entropy<Side::kLower>(Marginal(block.domain, alpha, AxisOf(block, kFirstRole))) - penalty;
}

// Whether a child is in eta's first sum, where its entropy counts alone. In region 1 that is
// u_Z = 0 for eta_Y, and u_X = 0 or u_Y = 0 for eta_Z. So it is a zero shape.
bool StandsAlone(const Block& block, const Shape& u, int role) {
  if (role == kSecondRole) return u[AxisOf(block, kThirdRole)] == 0;
  return u[AxisOf(block, kFirstRole)] == 0 || u[AxisOf(block, kSecondRole)] == 0;
}

// The other children are pooled by their value on the axis, and each pool's mean beta counts.
UpperFixed Eta(const Certificate& certificate, const Block& block, int role,
               const std::vector<Child>& below) {
  struct Pool {
    Integer share;
    Beta beta;
  };
  const int axis = AxisOf(block, role);
  const Integer& unit = certificate.denominator;
  UpperFixed eta;
  std::map<int, Pool> pools;
  for (size_t i = 0; i < block.domain.size(); ++i) {
    const Shape& u = block.domain[i];
    const Child& child = below[block.region.children[i]];
    const Integer share = block.Share(i);
    if (u[axis] == 0) continue;  // There is one word, and so no entropy.
    if (StandsAlone(block, u, role)) {
      eta += Times(share, unit, child.entropy);
    } else {
      pools[u[axis]].share += share;
      AddScaled(pools[u[axis]].beta, share, child.beta[axis]);
    }
  }
  for (const auto& [value, pool] : pools) {
    eta += Times(pool.share, unit,
                 Entropy<Side::kUpper>(pool.beta, ChildWords(certificate, block).WithSum(value)));
  }
  return eta;
}

// H of the sum over s of alpha(s) * (beta of child s), which ranges over the words of every sum.
LowerFixed MeanBetaEntropy(const Certificate& certificate, const Block& block, int axis,
                           const std::vector<Child>& below) {
  std::map<int, Beta> by_sum;
  for (size_t i = 0; i < block.domain.size(); ++i) {
    AddScaled(by_sum[block.domain[i][axis]], block.region.alpha[i],
              below[block.region.children[i]].beta[axis]);
  }
  Beta mean;
  std::vector<WordClass> classes;
  for (const auto& [sum, beta] : by_sum) {
    const std::vector<WordClass>& words = ChildWords(certificate, block).WithSum(sum);
    mean.insert(mean.end(), beta.begin(), beta.end());
    classes.insert(classes.end(), words.begin(), words.end());
  }
  return Entropy<Side::kLower>(mean, classes);
}

}  // namespace

FixedTriple RootExponents(const Certificate& certificate, const Block& block,
                          const std::vector<Child>& below) {
  const auto later_role = [&](int role) {
    return MeanBetaEntropy(certificate, block, AxisOf(block, role), below) -
           Eta(certificate, block, role, below);
  };
  return {FirstRole(certificate, block), later_role(kSecondRole), later_role(kThirdRole)};
}

FixedTriple NodeExponents(const Certificate& certificate, const Block& block, const Shape& shape,
                          const BetaByAxis& block_beta, const std::vector<Child>& below) {
  const WordSpace& words = WordSpace::Of(certificate.program.words, LevelOf(shape));
  const auto later_role = [&](int role) {
    const int axis = AxisOf(block, role);
    return Entropy<Side::kLower>(block_beta[axis], words.WithSum(shape[axis])) -
           Eta(certificate, block, role, below);
  };
  return {FirstRole(certificate, block), later_role(kSecondRole), later_role(kThirdRole)};
}

}  // namespace omegabound::verifier
