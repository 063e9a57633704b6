#include "verifier/totals.h"

#include <mutex>

#include "common/work/threads.h"
#include "verifier/logarithm.h"
#include "verifier/masses.h"
#include "verifier/matrix_size.h"

namespace omegabound::verifier {
namespace {

// Threads share a level's nodes in this many parts.
constexpr size_t kPartsOfALevel = 512;

void Add(FixedTriple& sum, const FixedTriple& term) {
  for (size_t i = 0; i < sum.size(); ++i) sum[i] += term[i];
}

void AddTimes(FixedTriple& sum, const Integer& numerator, const Integer& denominator,
              const FixedTriple& term) {
  for (size_t i = 0; i < sum.size(); ++i) {
    if (term[i].value() != 0) sum[i] += Times(numerator, denominator, term[i]);
  }
}

class TreeSum {
 public:
  explicit TreeSum(const Certificate& certificate)
      : certificate_(certificate),
        unit_(certificate.denominator),
        log_q_(Log2<Side::kLower>(certificate.program.q)),
        masses_(certificate),
        below_(certificate.nodes.size()) {}

  Totals Run() {
    for (int level = 2; level <= certificate_.program.level; ++level) {
      AddLevel(level);
      for (const size_t i : masses_.nodes_of_level[level - 1])
        below_[i] = {};  // No one reads them again.
    }
    for (const Block& block : RootBlocks(certificate_)) {
      totals_.root_roles[block.region.region] = RootExponents(certificate_, block, below_);
    }
    return std::move(totals_);
  }

 private:
  // A node reads only the level below, and sums of integers have no order.
  void AddLevel(int level) {
    const std::vector<size_t>& nodes = masses_.nodes_of_level[level];
    std::mutex lock;
    ParallelFor("verifying", kPartsOfALevel, [&](size_t part) {
      Totals own;
      for (size_t n = part * nodes.size() / kPartsOfALevel;
           n < (part + 1) * nodes.size() / kPartsOfALevel; ++n) {
        const size_t i = nodes[n];
        below_[i] = certificate_.nodes[i].regions.empty() ? AddLeaf(i, own) : AddInnerNode(i, own);
      }
      const std::lock_guard one_at_a_time(lock);
      for (const auto& [own_level, regions] : own.levels) {
        for (int r = 0; r < kRegionCount; ++r) Add(totals_.levels[own_level][r], regions[r]);
      }
      Add(totals_.level2_axes, own.level2_axes);
      Add(totals_.level2_roles, own.level2_roles);
      Add(totals_.matrix_size, own.matrix_size);
    });
  }

  Child AddLeaf(size_t index, Totals& totals) const {
    const Certificate::Node& leaf = certificate_.nodes[index];
    const Integer& mass = masses_.numerators[index];
    const Integer& whole = masses_.denominators[LevelOf(leaf.shape)];
    AddTimes(totals.matrix_size, mass, whole, MatrixSize(certificate_, leaf, log_q_));
    if (!IsPositive(leaf.shape)) {
      return {LeafBeta(certificate_, leaf),
              Entropy<Side::kUpper>(leaf.beta, LeafWords(certificate_, leaf))};
    }
    // Equation (9): H(mu, mu, 1 - 2 mu) on the doubled axis, and 1 on the others.
    const LowerFixed h = Entropy<Side::kLower>({leaf.mu, leaf.mu, unit_ - 2 * leaf.mu});
    FixedTriple exponents = {one_, one_, one_};
    exponents[DoubledAxis(leaf.shape)] = h;
    AddTimes(totals.level2_axes, mass, whole, exponents);
    for (size_t role = 0; role < leaf.roles.size(); ++role) {
      const Integer& v = leaf.roles[role];
      totals.level2_roles.at(role) +=
          Times(mass, whole, Times(unit_ - v, unit_, one_) + Times(v, unit_, h));
    }
    return {LeafBeta(certificate_, leaf), {}};
  }

  Child AddInnerNode(size_t index, Totals& totals) const {
    const Shape& shape = certificate_.nodes[index].shape;
    const int level = LevelOf(shape);
    Child node;
    for (const Block& block : NodeBlocks(certificate_, index)) {
      const BetaByAxis block_beta = BlockBeta(certificate_.program, block, below_);
      AddTimes(totals.levels[level][block.region.region - 1],
               masses_.numerators[index] * block.region.weight, masses_.denominators[level] * unit_,
               NodeExponents(certificate_, block, shape, block_beta, below_));
      for (int axis = 0; axis < 3; ++axis) {
        AddScaled(node.beta[axis], block.region.weight, block_beta[axis]);
      }
    }
    return node;
  }

  const Certificate& certificate_;
  const Integer& unit_;
  LowerFixed one_ = Exactly<Side::kLower>(1);
  LowerFixed log_q_;
  Masses masses_;
  std::vector<Child> below_;
  Totals totals_;
};

}  // namespace

Totals SumOverTree(const Certificate& certificate) { return TreeSum(certificate).Run(); }

}  // namespace omegabound::verifier
