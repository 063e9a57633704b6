#include "optimizer/model/logits.h"

#include <algorithm>
#include <cmath>
#include <map>

#include "optimizer/kernels/leaves.h"
#include "optimizer/model/counting.h"
#include "optimizer/points/graph.h"

namespace omegabound {
namespace {

using kernels::ChildForm;
using kernels::ChildKind;

// An exact zero becomes this: too small to show in Omega, yet above the kernels' floor.
constexpr double kLeastProbability = 1e-28;

double Logit(double p) { return std::log(std::max(p, kLeastProbability)); }

std::vector<double> Probabilities(const double* logits, ptrdiff_t stride, int count) {
  std::vector<double> p(count);
  for (int i = 0; i < count; ++i) p[i] = logits[i * stride];
  const double largest = *std::max_element(p.begin(), p.end());
  double sum = 0;
  for (double& x : p) sum += x = std::max(std::exp(x - largest), kLeastProbability);
  for (double& x : p) x /= sum;
  return p;
}

// One block, with its children in role order.
struct BlockView {
  BlockView(const Layout& of, const Shape& shape, const Layout::BlockSource& source)
      : layout(of),
        form(of.forms.blocks[of.batches[source.batch].form]),
        first_logit(of.batches[source.batch].logits + source.lane),
        lanes(of.batches[source.batch].lanes),
        axes(AxesByRole(source.region)),
        order(SolutionOrder(of.program.level, shape, source.region)) {}

  const ChildForm& Child(int i) const { return layout.forms.children[form.children.first + i]; }
  int Index(int logit) const { return first_logit + logit * lanes; }

  // A zero leaf's logits are over the words of its first nonzero role, which need not be its first
  // nonzero axis. This is where word i of the former stands in the solution's beta.
  int BetaIndex(const ChildForm& leaf, const Shape& shape, int i) const {
    if (axes[leaf.beta_role] == FirstNonzeroAxis(shape)) return i;
    return layout.forms.words[leaf.words[leaf.beta_role].first + i].complement;
  }

  const Layout& layout;
  const kernels::BlockForm& form;
  int first_logit;
  int lanes;
  const Permutation& axes;
  const std::vector<int>& order;
};

void WriteBlock(const BlockView& block, const Solution& solution, const Solution::Region& region,
                std::vector<double>& logits) {
  logits[block.Index(block.form.region_logit)] = Logit(region.weight);
  for (int i = 0; i < block.form.children.count; ++i) {
    const ChildForm& child = block.Child(i);
    const int split = block.order[child.position];
    const Solution::Node& node = solution.nodes[region.children[split]];
    logits[block.Index(child.entry)] =
        Logit(region.alpha[split]) +
        block.layout.forms.alpha[block.form.alpha.first + child.entry].log_size;
    if (child.kind == ChildKind::kZeroLeaf) {
      for (int w = 0; w < Size(node.beta); ++w) {
        logits[block.Index(child.logits + w)] =
            Logit(node.beta[block.BetaIndex(child, node.shape, w)]);
      }
    } else if (child.kind == ChildKind::kPositiveLeaf) {
      logits[block.Index(child.logits)] = Logit(2 * node.mu);
      logits[block.Index(child.logits + 1)] = Logit(1 - 2 * node.mu);
      for (int role = 0; role < 3 && child.chooses_role; ++role) {
        logits[block.Index(child.logits + kernels::kPositiveLeafLogits + role)] =
            Logit(node.roles[role]);
      }
    }
  }
}

class SolutionBuilder {
 public:
  SolutionBuilder(const Layout& layout, const std::vector<double>& logits)
      : layout_(layout), logits_(logits) {}

  // The layout's node i becomes node i - 1, since the root is none; the leaves follow.
  Solution Build() {
    solution_.program = layout_.program;
    solution_.nodes.reserve(MostNodes());
    solution_.nodes.resize(layout_.nodes.size() - 1);
    for (size_t i = 0; i < layout_.nodes.size(); ++i) {
      Heartbeat({"collecting the point"});
      const kernels::NodeEntry& node = layout_.nodes[i];
      const Shape& shape = layout_.node_sources[i].shape;
      std::vector<double> region_logits;
      std::vector<Solution::Region> regions;
      for (int r = 0; r < node.regions.count; ++r) {
        const Layout::BlockSource& source = layout_.block_sources[node.regions.first + r];
        const BlockView block(layout_, shape, source);
        region_logits.push_back(logits_[block.Index(block.form.region_logit)]);
        regions.push_back(ReadBlock(block, shape, source));
      }
      const std::vector<double> weights = Probabilities(region_logits.data(), 1, Size(regions));
      for (int r = 0; r < Size(regions); ++r) regions[r].weight = weights[r];
      if (i > 0) solution_.nodes[i - 1].shape = shape;
      (i == 0 ? solution_.root : solution_.nodes[i - 1].regions) = std::move(regions);
    }
    return std::move(solution_);
  }

 private:
  size_t MostNodes() const {
    size_t nodes = layout_.nodes.size();
    for (const Layout::BlockSource& source : layout_.block_sources) {
      const kernels::BlockForm& form = layout_.forms.blocks[layout_.batches[source.batch].form];
      nodes += form.children.count;
    }
    return nodes;
  }

  std::vector<double> Read(const BlockView& block, int first, int count) const {
    return Probabilities(&logits_[block.Index(first)], block.lanes, count);
  }

  Solution::Region ReadBlock(const BlockView& block, const Shape& shape,
                             const Layout::BlockSource& source) {
    const std::vector<Shape>& domain = ChildShapes(layout_.program.level, shape);
    const std::vector<double> p = Read(block, 0, block.form.alpha.count);
    Solution::Region region = {source.region, 1, std::vector<double>(domain.size()),
                               std::vector<int>(domain.size())};
    for (int i = 0; i < Size(domain); ++i) {
      const ChildForm& child = block.Child(i);
      const bool paired = layout_.forms.alpha[block.form.alpha.first + child.entry].log_size > 0;
      const int split = block.order[child.position];
      region.alpha[split] = p[child.entry] / (paired ? 2 : 1);
      region.children[split] = child.kind == ChildKind::kInner
                                   ? source.children[child.position] - 1
                                   : ReadLeaf(block, child, domain[split]);
    }
    return region;
  }

  int ReadLeaf(const BlockView& block, const ChildForm& child, const Shape& shape) {
    Solution::Node leaf;
    leaf.shape = shape;
    if (child.kind == ChildKind::kPositiveLeaf) {
      leaf.mu = Read(block, child.logits, kernels::kPositiveLeafLogits)[0] / 2;
      if (child.chooses_role) {
        std::copy_n(Read(block, child.logits + kernels::kPositiveLeafLogits, 3).begin(), 3,
                    leaf.roles.begin());
      }
    } else if (child.kind == ChildKind::kZeroLeaf) {
      const int count = child.words[child.beta_role].count;
      const std::vector<double> p = Read(block, child.logits, count);
      leaf.beta.resize(count);
      for (int w = 0; w < count; ++w) leaf.beta[block.BetaIndex(child, shape, w)] = p[w];
    } else {
      const auto [known, is_new] = constant_leaves_.emplace(shape, Size(solution_.nodes));
      if (!is_new) return known->second;
      leaf.beta = {1};
    }
    solution_.nodes.push_back(std::move(leaf));
    return Size(solution_.nodes) - 1;
  }

  const Layout& layout_;
  const std::vector<double>& logits_;
  Solution solution_;
  std::map<Shape, int> constant_leaves_;
};

}  // namespace

std::vector<double> ToLogits(const Layout& layout, const Solution& solution) {
  std::vector<double> logits(layout.logit_count);
  for (size_t i = 0; i < layout.nodes.size(); ++i) {
    Heartbeat({"laying out"});
    const kernels::NodeEntry& node = layout.nodes[i];
    const auto& [source, shape] = layout.node_sources[i];
    const auto& regions = source < 0 ? solution.root : solution.nodes[source].regions;
    for (int r = 0; r < node.regions.count; ++r) {
      const Layout::BlockSource& block = layout.block_sources[node.regions.first + r];
      WriteBlock(BlockView(layout, shape, block), solution, regions[block.listed], logits);
    }
  }
  return logits;
}

Solution FromLogits(const Layout& layout, const std::vector<double>& logits) {
  return SolutionBuilder(layout, logits).Build();
}

}  // namespace omegabound
