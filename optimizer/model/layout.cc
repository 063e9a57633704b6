#include "optimizer/model/layout.h"

#include <algorithm>
#include <map>
#include <span>

#include "optimizer/kernels/vector_algebra.h"
#include "optimizer/model/counting.h"
#include "optimizer/model/shards.h"

namespace omegabound {
namespace {

// Up to this many blocks run faster one by one than in a padded batch.
constexpr int kMostLoneBlocks = 2;

void AlignTo(int& used, int multiple) { Take(used, (multiple - used % multiple) % multiple); }

class LayoutBuilder {
 public:
  LayoutBuilder(const Solution& solution, Layout& layout)
      : solution_(solution), layout_(layout), index_of_node_(solution.nodes.size(), -1) {}

  void Build() {
    const Shards shards(solution_);
    layout_.shards = shards.count;
    for (const auto& nodes_by_shard : shards.tiers) AddTier(nodes_by_shard);
    for (Layout::BlockSource& block : layout_.block_sources) {
      for (int& child : block.children) child = index_of_node_[child];
    }
    for (int shard = 0; shard < layout_.shards; ++shard) PlaceShard(shard);
    Link();
  }

 private:
  // Blocks by tally and form, each an index into the layout's regions.
  using Groups = std::map<std::pair<Tally, int>, std::vector<int>>;

  void AddTier(const std::vector<std::vector<int>>& nodes_by_shard) {
    Layout::Tier tier;
    Layout::Tier& all = layout_.all_tiers;
    tier.nodes.first = Size(layout_.nodes);
    tier.batches.first = Size(layout_.batches);
    for (int shard = 0; shard < layout_.shards; ++shard) {
      Groups groups;
      for (const int node : nodes_by_shard[shard]) AddNode(node, groups);
      for (const auto& [key, blocks] : groups) {
        AddBatches(key.first, key.second, blocks);
        tier.scratch = std::max(tier.scratch, layout_.forms.blocks[key.second].scratch_count);
      }
      const int nodes = Size(layout_.nodes) - all.nodes.count;
      const int batches = Size(layout_.batches) - all.batches.count;
      for (Layout::Tier* grown : {&tier, &all}) {
        grown->node_segments.push_back({{Take(grown->nodes.count, nodes), nodes}, shard});
        grown->batch_segments.push_back({{Take(grown->batches.count, batches), batches}, shard});
      }
    }
    all.scratch = std::max(all.scratch, tier.scratch);
    layout_.tiers.push_back(std::move(tier));
  }

  void AddNode(int source, Groups& groups) {
    const Program& program = solution_.program;
    const bool at_root = source == Shards::kRoot;
    const Shape shape = at_root ? Shape{} : solution_.nodes[source].shape;
    const int level = at_root ? program.level + 1 : LevelOf(shape);
    const auto& regions = at_root ? solution_.root : solution_.nodes[source].regions;
    kernels::NodeEntry node{};
    for (const int axis : {kX, kY, kZ}) {
      node.words[axis] = at_root ? 0 : WordSpace::Of(program.words, level).Count(shape[axis]);
    }
    node.regions.first = Size(layout_.block_sources);
    for (int listed = 0; listed < Size(regions); ++listed) {
      const Solution::Region& region = regions[listed];
      if (region.weight == 0 && !at_root) continue;
      const Tally tally = {level, Representative(program.axes, region.region)};
      const int form = layout_.forms.Of(InRoleOrder(shape, region.region));
      groups[{tally, form}].push_back(Size(layout_.block_sources));
      Layout::BlockSource block = {region.region, listed, 0, 0, {}};
      if (level > 3) {
        for (const int i : SolutionOrder(program.level, shape, region.region)) {
          block.children.push_back(region.children[i]);
        }
      }
      layout_.block_sources.push_back(std::move(block));
    }
    node.regions.count = Size(layout_.block_sources) - node.regions.first;
    if (!at_root) index_of_node_[source] = Size(layout_.nodes);
    layout_.nodes.push_back(node);
    layout_.node_sources.push_back({source, shape});
  }

  void AddBatches(const Tally& tally, int form, const std::vector<int>& blocks) {
    std::vector<Tally>& tallies = layout_.tallies;
    const int index =
        static_cast<int>(std::find(tallies.begin(), tallies.end(), tally) - tallies.begin());
    if (index == Size(tallies)) tallies.push_back(tally);
    for (int next = 0; next < Size(blocks);) {
      const int lanes = Size(blocks) - next > kMostLoneBlocks ? layout_.lanes : 1;
      for (int lane = 0; lane < lanes && next < Size(blocks); ++lane, ++next) {
        layout_.block_sources[blocks[next]].batch = Size(layout_.batches);
        layout_.block_sources[blocks[next]].lane = lane;
      }
      layout_.batches.push_back({form, lanes, index, 0, 0, 0});
    }
  }

  // A shard's logits stand together, in whole chunks, so that its thread has them in every pass.
  void PlaceShard(int shard) {
    const int first_chunk = layout_.logit_count / kernels::kChunk;
    const Layout::Tier& all = layout_.all_tiers;
    for (int s = shard; s < Size(all.batch_segments); s += layout_.shards) {
      const kernels::Range batches = all.batch_segments[s].items;
      for (kernels::Batch& batch :
           std::span(layout_.batches).subspan(batches.first, batches.count)) {
        const kernels::BlockForm& form = layout_.forms.blocks[batch.form];
        const int64_t lanes = batch.lanes;
        AlignTo(layout_.state_size, batch.lanes);
        AlignTo(layout_.logit_count, batch.lanes);
        batch.state = Take(layout_.state_size, form.state_count * lanes);
        batch.logits = Take(layout_.logit_count, form.logit_count * lanes);
        batch.links = Take(link_count_, form.link_count * lanes);
      }
      const kernels::Range nodes = all.node_segments[s].items;
      for (kernels::NodeEntry& node : std::span(layout_.nodes).subspan(nodes.first, nodes.count)) {
        const int words = node.words[kX] + node.words[kY] + node.words[kZ];
        node.state = Take(layout_.state_size, kernels::kNodeBetas + 2 * words);
        node.logits = Take(layout_.logit_count, node.regions.count);
      }
    }
    AlignTo(layout_.logit_count, kernels::kChunk);
    layout_.chunk_segments.push_back(
        {{first_chunk, layout_.logit_count / kernels::kChunk - first_chunk}, shard});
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
    const auto slot = [&](int index) { return batch.state + index * batch.lanes + block.lane; };
    const auto link = [&](int index) -> int& {
      return layout_.links[batch.links + index * batch.lanes + block.lane];
    };
    kernels::RegionEntry& region = layout_.regions.emplace_back();
    region.stride = batch.lanes;
    region.state = slot(0);
    for (int role = 0; role < 3; ++role) {
      region.beta[axes[role]] = slot(form.roles[role].beta);
      link(role) = NodeVector(node, axes[role], true);
    }
    for (int i = 0; i < Size(block.children); ++i) {
      if (block.children[i] < 0) continue;
      const kernels::ChildForm& child = layout_.forms.children[form.children.first + i];
      const kernels::NodeEntry& target = layout_.nodes[block.children[i]];
      kernels::ParentEntry parent = {batch.lanes, slot(kernels::kMass), slot(child.weight), {}};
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
