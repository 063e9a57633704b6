#include "verifier/totals.h"

#include "verifier/logarithm.h"
#include "verifier/matrix_size.h"

namespace omegabound::verifier {
namespace {

class TreeSum {
 public:
  explicit TreeSum(const Certificate& certificate)
      : certificate_(certificate),
        log_q_(Log2<Side::kLower>(certificate.program.q)),
        nodes_of_level_(certificate.program.level + 1),
        masses_(certificate.nodes.size()),
        betas_(certificate.nodes.size()) {
    for (size_t i = 0; i < certificate.nodes.size(); ++i) {
      nodes_of_level_.at(LevelOf(certificate.nodes[i].shape)).push_back(i);
    }
  }

  Totals Run() {
    PassMassDown(RootBlocks(certificate_), 1);
    for (int level = certificate_.program.level; level > 2; --level) {
      for (const size_t i : nodes_of_level_[level]) {
        PassMassDown(NodeBlocks(certificate_, i), masses_[i]);
      }
    }
    for (int level = 2; level <= certificate_.program.level; ++level) {
      for (const size_t i : nodes_of_level_[level]) {
        betas_[i] = certificate_.nodes[i].regions.empty() ? AddLeaf(i) : AddInnerNode(i);
      }
      for (const size_t i : nodes_of_level_[level - 1]) betas_[i] = {};  // No one reads them again.
    }
    for (const Block& block : RootBlocks(certificate_)) {
      const Triple roles = RootExponents(certificate_, block, betas_);
      totals_.root_roles[block.region.region] = roles;
      totals_.root += Weight(block) * Min(roles);
    }
    return std::move(totals_);
  }

 private:
  Rational Weight(const Block& block) const {
    return Fraction(block.region.weight, certificate_.denominator);
  }

  // Section 2.3, "Masses". A node that many point to has the sum of what they give it.
  void PassMassDown(const std::vector<Block>& blocks, const Rational& mass) {
    for (const Block& block : blocks) {
      const Rational block_mass = mass * Weight(block);
      for (size_t i = 0; i < block.domain.size(); ++i) {
        masses_[block.region.children[i]] +=
            block_mass * Fraction(block.Share(i), certificate_.denominator);
      }
    }
  }

  // Both return the node's beta.
  BetaByAxis AddLeaf(size_t index) {
    const Certificate::Node& leaf = certificate_.nodes[index];
    AddScaled(totals_.matrix_size, masses_[index], MatrixSize(certificate_, leaf, log_q_));
    if (IsPositive(leaf.shape)) {
      const Integer rest = certificate_.denominator - 2 * leaf.mu;
      totals_.positive_leaves.push_back(
          {&leaf, masses_[index], Entropy<Side::kLower>({leaf.mu, leaf.mu, rest})});
    }
    return LeafBeta(certificate_, leaf);
  }

  BetaByAxis AddInnerNode(size_t index) {
    const Shape& shape = certificate_.nodes[index].shape;
    BetaByAxis beta;
    for (const Block& block : NodeBlocks(certificate_, index)) {
      const BetaByAxis block_beta = BlockBeta(certificate_.program, block, betas_);
      AddScaled(totals_.levels[LevelOf(shape)][block.region.region - 1],
                masses_[index] * Weight(block),
                NodeExponents(certificate_, block, shape, block_beta, betas_));
      for (int axis = 0; axis < 3; ++axis) {
        AddScaled(beta[axis], block.region.weight, block_beta[axis]);
      }
    }
    return beta;
  }

  const Certificate& certificate_;
  LowerBound log_q_;
  std::vector<std::vector<size_t>> nodes_of_level_;
  std::vector<Rational> masses_;
  std::vector<BetaByAxis> betas_;
  Totals totals_;
};

}  // namespace

Totals SumOverTree(const Certificate& certificate) { return TreeSum(certificate).Run(); }

}  // namespace omegabound::verifier
