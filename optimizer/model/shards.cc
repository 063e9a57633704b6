#include "optimizer/model/shards.h"

#include <algorithm>
#include <map>

#include "optimizer/points/graph.h"

namespace omegabound {
namespace {

// More shards mean more padding, and less even cuts.
constexpr int64_t kLeastBlocksToCut = 300;
constexpr int64_t kBlocksPerShard = 8000;
constexpr int kMostShards = 8;
constexpr int kUnreached = -2;
constexpr int kAnyShard = -1;

// In splits, over all its blocks.
int64_t Work(const Solution::Node& node) {
  return static_cast<int64_t>(node.regions.size() * node.regions.front().children.size());
}

// Nodes whose shapes permute each other have blocks of the same forms.
Shape Family(const Solution::Node& node) {
  Shape sorted = node.shape;
  std::sort(sorted.begin(), sorted.end());
  return sorted;
}

}  // namespace

Shards::Shards(const Solution& solution) {
  const int64_t blocks = Total(CountBlocksByLevel(solution));
  if (blocks >= kLeastBlocksToCut) count = 2;
  while (count < kMostShards && blocks > count * kBlocksPerShard) count *= 2;
  tiers.emplace_back(count).front() = {kRoot};

  // The shard of all of a node's parents, or kAnyShard if they differ or one is the root.
  std::vector<int> shard_of(solution.nodes.size(), kUnreached);
  for (int level = solution.program.level; level > 2; --level) {
    std::vector<int> reached;
    for (int shard = 0; shard < count; ++shard) {
      for (const int parent : tiers.back()[shard]) {
        const int parents_shard = parent == kRoot ? kAnyShard : shard;
        for (const auto& region :
             parent == kRoot ? solution.root : solution.nodes[parent].regions) {
          if (region.weight == 0 && parent != kRoot) continue;
          for (const int child : region.children) {
            if (solution.nodes[child].regions.empty()) continue;
            if (shard_of[child] == kUnreached) reached.push_back(child);
            shard_of[child] = shard_of[child] == kUnreached || shard_of[child] == parents_shard
                                  ? parents_shard
                                  : kAnyShard;
          }
        }
      }
    }

    std::vector<int64_t> load(count);
    std::map<Shape, std::pair<int64_t, std::vector<int>>> by_shape;
    std::vector<std::vector<int>>& tier = tiers.emplace_back(count);
    for (const int node : reached) {
      const Shape sorted = Family(solution.nodes[node]);
      const bool may_go_anywhere = shard_of[node] == kAnyShard;
      (may_go_anywhere ? by_shape[sorted].first : load[shard_of[node]]) +=
          Work(solution.nodes[node]);
      (may_go_anywhere ? by_shape[sorted].second : tier[shard_of[node]]).push_back(node);
    }
    std::vector<std::pair<int64_t, std::vector<int>>> families;
    families.reserve(by_shape.size());
    for (auto& [shape, family] : by_shape) families.push_back(std::move(family));
    std::stable_sort(families.begin(), families.end(),
                     [](const auto& a, const auto& b) { return a.first > b.first; });
    for (const auto& [work, nodes] : families) {
      const auto lightest = std::min_element(load.begin(), load.end()) - load.begin();
      load[lightest] += work;
      tier[lightest].insert(tier[lightest].end(), nodes.begin(), nodes.end());
    }
    // Neighbours then read the same cache lines, of their own blocks and of their parents'.
    for (std::vector<int>& nodes : tier) {
      std::map<Shape, std::vector<int>> by_family;
      for (const int node : nodes) by_family[Family(solution.nodes[node])].push_back(node);
      nodes.clear();
      for (const auto& [shape, family] : by_family) {
        nodes.insert(nodes.end(), family.begin(), family.end());
      }
    }
  }
}

}  // namespace omegabound
