#include "exchange/layouts/tree_writer.h"

#include <mpfr.h>

#include <algorithm>
#include <map>
#include <numbers>

#include "common/failure.h"
#include "common/limits.h"
#include "common/work/watch.h"
#include "exchange/layouts/known_layouts.h"
#include "solution/json_real.h"
#include "solution/orbits.h"

// NOLINTBEGIN(misc-no-recursion): the layout is a tree, as deep as the level.
namespace omegabound::exchange {
namespace {

// A zero is raised to 10 to the minus this, and natural logarithms get this many places.
constexpr int kFinePlaces = 20;
constexpr int kLog2Bits = 160;
constexpr Permutation kIdentity = {kX, kY, kZ};

Integer ScaledLog2() {
  MPFR_DECL_INIT(log2, kLog2Bits);
  mpfr_const_log2(log2, MPFR_RNDN);
  mpfr_mul_2ui(log2, log2, kLog2Bits, MPFR_RNDN);
  mpfr_free_cache2(MPFR_FREE_LOCAL_CACHE);
  Integer scaled;
  mpfr_get_z(scaled.get_mpz_t(), log2, MPFR_RNDN);
  return scaled;
}

// Unfolds shared nodes, images and orbits. Each node is written as its image under some g.
class TreeWriter {
 public:
  TreeWriter(const Certificate& certificate, const Permutation& g, bool positive)
      : certificate_(certificate), unit_(certificate.denominator), positive_(positive) {
    std::vector<Image> images;
    const std::vector<Permutation> group = Group(certificate.program.axes);
    for (const Permutation& h : group) {
      for (const Certificate::Region& region : certificate.root) {
        images.push_back({&region, {g[h[kX]], g[h[kY]], g[h[kZ]]}});
      }
    }
    WriteRegions(kRootShape, kRootShape, images, unit_ * group.size());
  }

  ExactList Take() { return std::move(out_); }

 private:
  struct Image {
    const Certificate::Region* region;
    Permutation g;
  };

  void Write(std::vector<Integer> numerators, const Integer& denominator) {
    const auto [row, is_new] = rows_.emplace(denominator, rows_.size());
    if (is_new) out_.denominators.push_back(denominator);
    out_.denominator_of.insert(out_.denominator_of.end(), numerators.size(), row->second);
    std::move(numerators.begin(), numerators.end(), std::back_inserter(out_.numerators));
  }

  bool NeedsRaising(const std::vector<Integer>& masses) const {
    return positive_ && std::count(masses.begin(), masses.end(), 0) > 0;
  }

  // Zeros are raised out of the largest entry.
  void WriteDistribution(std::vector<Integer> masses, const Integer& whole) {
    if (!NeedsRaising(masses)) return Write(std::move(masses), whole);
    for (Integer& mass : masses) mass *= fine_;
    Integer& largest = *std::max_element(masses.begin(), masses.end());
    for (Integer& mass : masses) {
      if (mass == 0) largest -= mass = whole;
    }
    Write(std::move(masses), whole * fine_);
  }

  // Zeros are raised by mixing in a little of y, which keeps the marginals.
  void WriteAlphaAndY(const Certificate::Region& region, const std::vector<int>& order) {
    const Certificate::Witness& witness = region.witness;
    const bool raise = NeedsRaising(region.alpha);
    std::vector<Integer> alpha;
    std::vector<Integer> y;
    for (const int i : order) {
      y.push_back(witness.y[i]);
      alpha.push_back(region.alpha[i]);
      if (raise)
        alpha.back() = alpha.back() * (fine_ - 1) * witness.y_denominator + y.back() * unit_;
    }
    Write(std::move(alpha), raise ? unit_ * fine_ * witness.y_denominator : unit_);
    Write(std::move(y), witness.y_denominator);
  }

  // The layout has log y = constant - 1 + the multipliers, in natural logarithms.
  void WriteMultipliers(const Image& image) {
    const Certificate::Witness& witness = image.region->witness;
    const auto natural = [&](const Integer& bits) -> Integer {
      return bits * to_natural_ >> kLog2Bits;
    };
    std::vector<Integer> multipliers;
    for (const int axis : {kX, kY, kZ}) {
      const auto source = std::find(image.g.begin(), image.g.end(), axis) - image.g.begin();
      for (const Integer& lambda : witness.lambda[source]) multipliers.push_back(natural(lambda));
    }
    multipliers.emplace_back(natural(witness.lambda0) + fine_);
    Write(std::move(multipliers), fine_);
  }

  // For each child of the image, its index in the certificate.
  const std::vector<int>& Order(Shape shape, Shape image_shape, Permutation g) {
    std::vector<int>& order = orders_[{shape, g}];
    if (order.empty()) {
      const std::vector<Shape>& domain = ChildShapes(certificate_.program.level, shape);
      const std::vector<Shape>& images = ChildShapes(certificate_.program.level, image_shape);
      order.resize(domain.size());
      for (size_t i = 0; i < domain.size(); ++i) {
        order[IndexOf(images, ImageOfShape(g, domain[i]))] = static_cast<int>(i);
      }
    }
    return order;
  }

  void WriteRegions(const Shape& shape, const Shape& image_shape, const std::vector<Image>& listed,
                    const Integer& whole_weight) {
    Heartbeat({"unfolding"});
    const bool at_root = shape == kRootShape;
    // A region that is not listed has weight 0, and any valid values will do.
    std::vector<Image> regions(kRegionCount, listed.front());
    std::vector<Integer> weights(kRegionCount);
    for (const Image& image : listed) {
      const int r = ImageOfRegion(image.g, image.region->region) - 1;
      regions[r] = image;
      weights[r] = image.region->weight;
    }
    if (at_root) WriteDistribution(weights, whole_weight);
    for (const auto& [region, g] : regions) WriteAlphaAndY(*region, Order(shape, image_shape, g));
    if (!at_root) WriteDistribution(weights, whole_weight);
    for (const Image& image : regions) WriteMultipliers(image);
    for (const auto& [region, g] : regions) {
      const std::vector<int>& order = Order(shape, image_shape, g);
      for (size_t position = 0; position < order.size(); ++position) {
        const int child = region->children[order[ChildAt(position, order.size(), at_root)]];
        WriteNode(certificate_.nodes[child], g);
      }
    }
  }

  void WriteNode(const Certificate::Node& node, const Permutation& g) {
    const Shape image_shape = ImageOfShape(g, node.shape);
    if (!node.regions.empty()) {
      std::vector<Image> images;
      for (const Certificate::Region& region : node.regions) images.push_back({&region, g});
      WriteRegions(node.shape, image_shape, images, unit_);
    } else if (LevelOf(node.shape) > 2) {
      WriteBeta(node, g[FirstNonzeroAxis(node.shape)] != FirstNonzeroAxis(image_shape));
    } else if (IsPositive(node.shape)) {
      WriteHalfOf(2 * node.mu);
    } else if (HasOneNumber(node.shape)) {
      WriteHalfOf(unit_ - node.beta[1]);  // In words and in orbits alike, entry 1 is the word 11.
    }
  }

  void WriteHalfOf(const Integer& mass) {
    if (!positive_ || (mass > 0 && mass < unit_)) return Write({mass}, 2 * unit_);
    Write({mass == 0 ? Integer(2) : Integer(fine_ - 2)}, 2 * fine_);
  }

  void WriteBeta(const Certificate::Node& node, bool complemented) {
    std::vector<Integer> masses = node.beta;
    const int level = LevelOf(node.shape);
    int doublings = 0;
    if (certificate_.program.words == Words::kOrbits) {
      const int sum = node.shape[FirstNonzeroAxis(node.shape)];
      const std::vector<WordClass>& orbits = WordSpace::Of(Words::kOrbits, level).WithSum(sum);
      for (const WordClass& orbit : orbits) doublings = std::max(doublings, orbit.log2_size);
      masses.clear();
      for (const int orbit : OrbitsOfWords(level, sum)) {
        masses.emplace_back(node.beta[orbit] << (doublings - orbits[orbit].log2_size));
      }
    }
    if (complemented) std::reverse(masses.begin(), masses.end());
    WriteDistribution(std::move(masses), unit_ << doublings);
  }

  const Certificate& certificate_;
  const Integer& unit_;
  bool positive_;
  Integer fine_ = PowerOfTen(kFinePlaces);
  Integer to_natural_ = ScaledLog2() * fine_ / unit_;
  std::map<Integer, uint32_t> rows_;
  std::map<std::pair<Shape, Permutation>, std::vector<int>> orders_;
  ExactList out_;
};

// In natural logarithms. Level 2 has one minimum, which stands in region 1's place.
std::vector<double> Bookkeeping(const Certificate& certificate, const Permutation& g,
                                const FloatBound& bound) {
  const Parts<double>& parts = bound.parts;
  const auto least = [](const auto& roles) { return std::min({roles[0], roles[1], roles[2]}); };
  std::vector<double> out;
  for (int region = 1; region <= kRegionCount; ++region) {
    out.push_back(region == 1 ? parts.terms.at("E_level").front() : 0);
    const int image = ImageOfRegion(g, region);  // g is its own inverse.
    for (int level = 3; level <= certificate.program.level; ++level) {
      const auto first_role = static_cast<size_t>((level - 3) * kRegionCount + image - 1) * 3;
      out.push_back(least(&parts.terms.at("level_roles").at(first_role)));
    }
  }
  const size_t root = out.size();
  out.resize(root + kRegionCount);
  const std::vector<Permutation> group = Group(certificate.program.axes);
  for (const Certificate::Region& region : certificate.root) {
    for (const Permutation& h : group) {
      out[root + ImageOfRegion(g, ImageOfRegion(h, region.region)) - 1] =
          Quotient(region.weight, certificate.denominator * group.size()) *
          least(parts.root_roles.at(region.region));
    }
  }
  out.push_back(parts.m_total);
  for (double& bits : out) bits *= std::numbers::ln2;
  out.insert(out.end(), {bound.omega, NearestDouble(certificate.program.k)});
  return out;
}

}  // namespace

void CheckFits(const Program& program, Target target) {
  const char* layout = target == Target::kMatlab ? "the MATLAB layout" : "DeepMind's layout";
  const Theorem& theorem = TheoremOf(program);
  if (!theorem.CanBeExported()) Fail(layout, " has no place for ", theorem.Title());
  if (program.level > limits::kHighestPlainLevel) {
    Fail(layout, " needs plain words, of which level 5 has too many");
  }
  if (target == Target::kDeepMind && program.k != 1) {
    Fail(layout, " has no place for k, which must be 1; a .mat file has");
  }
}

Solution WithReversalsAlike(Solution solution) {
  if (solution.program.words == Words::kOrbits) return solution;
  for (Solution::Node& node : solution.nodes) {
    if (node.beta.empty() || LevelOf(node.shape) != 2) continue;
    node.beta.front() = node.beta.back() = (node.beta.front() + node.beta.back()) / 2;
  }
  return solution;
}

ExactList DeepMindVector(const Certificate& certificate) {
  return TreeWriter(certificate, kIdentity, true).Take();
}

std::vector<double> MatlabVector(const Certificate& certificate, const FloatBound& fitted) {
  const Permutation& g = certificate.program.k == 1 ? kIdentity : kExchangeXAndZ;
  std::vector<double> values = Bookkeeping(certificate, g, fitted);
  const ExactList tree = TreeWriter(certificate, g, false).Take();
  for (size_t i = 0; i < tree.numerators.size(); ++i) {
    values.push_back(Quotient(tree.numerators[i], tree.denominators[tree.denominator_of[i]]));
  }
  return values;
}

}  // namespace omegabound::exchange
// NOLINTEND(misc-no-recursion)
