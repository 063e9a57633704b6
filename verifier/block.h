// One region of the root or of a positive node: what the paper's formulas range over.
#pragma once

#include <string>
#include <vector>

#include "absl/strings/str_cat.h"
#include "common/math/certificate.h"

namespace omegabound::verifier {

struct Block {
  // The numerator of child i's share of the mass: alpha(s) at the root, and else
  // alpha(u) + alpha(s - u).
  Integer Share(size_t i) const {
    return at_root ? region.alpha[i] : Integer(region.alpha[i] + region.alpha[Mirror(i)]);
  }
  size_t Mirror(size_t i) const { return domain.size() - 1 - i; }

  const Certificate::Region& region;
  const std::vector<Shape>& domain;  // The shapes of the level, or the node's splits.
  bool at_root;
  std::string place;
};

inline std::vector<Block> RootBlocks(const Certificate& certificate) {
  std::vector<Block> blocks;
  for (const Certificate::Region& region : certificate.root) {
    blocks.push_back({region, ShapesOfLevel(certificate.program.level), true,
                      absl::StrCat("root[", blocks.size(), "]")});
  }
  return blocks;
}

inline std::string NodePlace(size_t index) { return absl::StrCat("nodes[", index, "]"); }

inline std::vector<Block> NodeBlocks(const Certificate& certificate, size_t index) {
  const Certificate::Node& node = certificate.nodes[index];
  std::vector<Block> blocks;
  for (const Certificate::Region& region : node.regions) {
    blocks.push_back({region, Splits(node.shape), false,
                      absl::StrCat(NodePlace(index), ".regions[", blocks.size(), "]")});
  }
  return blocks;
}

}  // namespace omegabound::verifier
