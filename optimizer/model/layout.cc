#include "optimizer/model/layout.h"

#include <algorithm>
#include <map>

#include "optimizer/kernels/vector_algebra.h"
#include "optimizer/model/counting.h"

namespace omegabound {
namespace {

class LayoutBuilder {
 public:
  LayoutBuilder(const Solution& solution, Layout& layout)
      : solution_(solution), layout_(layout), index_of_node_(solution.nodes.size(), -1) {}

  void Build() {
    layout_.node_sources.push_back({-1, {0, 0, 0}});
    for (int level = solution_.program.level + 1; level > 2; --level) AddTier(level);
    // After the batches, which must stay aligned.
    for (kernels::NodeEntry& node : layout_.nodes) {
      const int words = node.words[kX] + node.words[kY] + node.words[kZ];
      node.state = Take(layout_.state_size, kernels::kNodeBetas + 2 * words);
      node.logits = Take(layout_.logit_count, node.regions.count);
    }
    Take(layout_.logit_count, kernels::kChunk - layout_.logit_count % kernels::kChunk);
    Link();
  }

 private:
  // Blocks by tally and form, each an index into the layout's regions.
  using Groups = std::map<std::pair<Tally, int>, std::vector<int>>;

  void AddTier(int level) {
    Layout::Tier tier;
    tier.nodes = {Size(layout_.nodes), Size(layout_.node_sources) - Size(layout_.nodes)};
    Groups groups;
    for (int i = 0; i < tier.nodes.count; ++i) AddNode(level, groups);
    tier.batches.first = Size(layout_.batches);
    for (const auto& [key, blocks] : groups) {
      if (layout_.tallies.empty() || layout_.tallies.back() != key.first) {
        layout_.tallies.push_back(key.first);
      }
      AddBatches(key.second, blocks);
      tier.scratch = std::max(tier.scratch, layout_.forms.blocks[key.second].scratch_count);
    }
    tier.batches.count = Size(layout_.batches) - tier.batches.first;
    layout_.tiers.push_back(tier);
  }

  void AddNode(int level, Groups& groups) {
    const Program& program = solution_.program;
    const auto [source, shape] = layout_.node_sources[layout_.nodes.size()];
    const auto& regions = source < 0 ? solution_.root : solution_.nodes[source].regions;
    kernels::NodeEntry node{};
    for (const int axis : {kX, kY, kZ}) {
      node.words[axis] = source < 0 ? 0 : WordSpace::Of(program.words, level).Count(shape[axis]);
    }
    node.regions.first = Size(layout_.block_sources);
    for (int listed = 0; listed < Size(regions); ++listed) {
      const Solution::Region& region = regions[listed];
      if (region.weight == 0 && source >= 0) continue;
      const Tally tally = {level, Representative(program.axes, region.region)};
      const int form = layout_.forms.Of(InRoleOrder(shape, region.region));
      groups[{tally, form}].push_back(Size(layout_.block_sources));
      Layout::BlockSource block = {region.region, listed, 0, 0, {}};
      if (level > 3) {
        for (const int i : SolutionOrder(program.level, shape, region.region)) {
          block.children.push_back(Reach(region.children[i]));
        }
      }
      layout_.block_sources.push_back(std::move(block));
    }
    node.regions.count = Size(layout_.block_sources) - node.regions.first;
    layout_.nodes.push_back(node);
  }

  int Reach(int child) {
    const Solution::Node& node = solution_.nodes[child];
    if (!node.regions.empty() && index_of_node_[child] < 0) {
      index_of_node_[child] = Size(layout_.node_sources);
      layout_.node_sources.push_back({child, node.shape});
    }
    return index_of_node_[child];
  }

  void AddBatches(int form_index, const std::vector<int>& blocks) {
    const kernels::BlockForm& form = layout_.forms.blocks[form_index];
    const int64_t lanes = layout_.lanes;
    for (int i = 0; i < Size(blocks); ++i) {
      if (i % lanes == 0) {
        layout_.batches.push_back({form_index, Size(layout_.tallies) - 1,
                                   Take(layout_.state_size, form.state_count * lanes),
                                   Take(layout_.logit_count, form.logit_count * lanes),
                                   Take(link_count_, form.link_count * lanes)});
      }
      layout_.block_sources[blocks[i]].batch = Size(layout_.batches) - 1;
      layout_.block_sources[blocks[i]].lane = i % layout_.lanes;
    }
  }

  // Where a node keeps the beta, or its adjoint, of one axis.
  static int NodeVector(const kernels::NodeEntry& node, int axis, bool adjoint) {
    int offset = node.state + kernels::kNodeBetas;
    for (int before = 0; before < axis + (adjoint ? 3 : 0); ++before) {
      offset += node.words[before % 3];
    }
    return offset;
  }

  void Link() {
    layout_.links.assign(link_count_, -1);
    parents_.resize(layout_.nodes.size());
    for (const kernels::NodeEntry& node : layout_.nodes) {
      for (int r = 0; r < node.regions.count; ++r) {
        LinkBlock(node, layout_.block_sources[node.regions.first + r]);
      }
    }
    for (size_t i = 0; i < parents_.size(); ++i) {
      layout_.nodes[i].parents = {Size(layout_.parents), Size(parents_[i])};
      layout_.parents.insert(layout_.parents.end(), parents_[i].begin(), parents_[i].end());
    }
    // The lanes that pad a batch have no mass, and read what their neighbour reads.
    for (size_t i = 1; i < layout_.links.size(); ++i) {
      if (layout_.links[i] < 0) layout_.links[i] = layout_.links[i - 1];
    }
  }

  void LinkBlock(const kernels::NodeEntry& node, const Layout::BlockSource& block) {
    const kernels::Batch& batch = layout_.batches[block.batch];
    const kernels::BlockForm& form = layout_.forms.blocks[batch.form];
    const Permutation& axes = AxesByRole(block.region);
    const auto slot = [&](int index) { return batch.state + index * layout_.lanes + block.lane; };
    const auto link = [&](int index) -> int& {
      return layout_.links[batch.links + index * layout_.lanes + block.lane];
    };
    kernels::RegionEntry& region = layout_.regions.emplace_back();
    region.state = slot(0);
    for (int role = 0; role < 3; ++role) {
      region.beta[axes[role]] = slot(form.roles[role].beta);
      link(role) = NodeVector(node, axes[role], true);
    }
    for (int i = 0; i < Size(block.children); ++i) {
      if (block.children[i] < 0) continue;
      const kernels::ChildForm& child = layout_.forms.children[form.children.first + i];
      const kernels::NodeEntry& target = layout_.nodes[block.children[i]];
      kernels::ParentEntry parent = {slot(kernels::kMass), slot(child.weight), {}};
      link(child.links) = target.state;
      for (int role = 0; role < 3; ++role) {
        link(child.links + 1 + role) = NodeVector(target, axes[role], false);
        parent.adjoint[axes[role]] = slot(form.child_adjoints + child.beta[role]);
      }
      parents_[block.children[i]].push_back(parent);
    }
  }

  const Solution& solution_;
  Layout& layout_;
  std::vector<int> index_of_node_;
  std::vector<std::vector<kernels::ParentEntry>> parents_;
  int link_count_ = 0;
};

}  // namespace

Layout::Layout(const Solution& solution, int lanes_in_batch)
    : program(solution.program), lanes(lanes_in_batch), forms(solution.program) {
  LayoutBuilder(solution, *this).Build();
}

const std::vector<int>& SolutionOrder(int level, const Shape& shape, int region) {
  thread_local std::map<std::tuple<int, Shape, int>, std::vector<int>> known;
  const bool at_root = LevelOf(shape) == 0;
  std::vector<int>& order = known[{at_root ? level : 0, shape, region}];
  if (order.empty()) {
    const std::vector<Shape>& domain = at_root ? ShapesOfLevel(level) : Splits(shape);
    for (const Shape& u : at_root ? domain : Splits(InRoleOrder(shape, region))) {
      order.push_back(IndexOf(domain, ImageOfShape(AxesByRole(region), u)));
    }
  }
  return order;
}

}  // namespace omegabound
