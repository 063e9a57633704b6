#include "verifier/domains.h"

#include "common/work/threads.h"
#include "verifier/block.h"
#include "verifier/require.h"

namespace omegabound::verifier {
namespace {

void CheckDistribution(const Certificate& certificate, const std::vector<Integer>& entries,
                       size_t length, const std::string& place) {
  Require(entries.size() == length, "length", place, "has ", entries.size(), " entries, expected ",
          length);
  Integer sum;
  for (size_t i = 0; i < entries.size(); ++i) {
    Require(entries[i] >= 0, "nonnegative", place, "entry ", i, " is negative");
    sum += entries[i];
  }
  Require(sum == certificate.denominator, "sum", place, "the sum is not the denominator");
}

void CheckChildren(const Certificate& certificate, const Block& block) {
  const std::vector<int>& children = block.region.children;
  const std::string place = block.place + ".children";
  Require(children.size() == block.domain.size(), "length", place, "has ", children.size(),
          " entries, expected ", block.domain.size());
  for (size_t i = 0; i < children.size(); ++i) {
    Require(static_cast<size_t>(children[i]) < certificate.nodes.size(), "child-index", place,
            "there is no node ", children[i]);
    const Shape& shape = certificate.nodes.at(children[i]).shape;
    Require(LevelOf(shape) <= LevelOf(block.domain[i]), "cycle", place, "node ", children[i],
            " is not below its parent's level, which would allow a cycle");
    Require(shape == block.domain[i], "child-shape", place, "node ", children[i],
            " does not have the shape of entry ", i);
  }
}

void CheckBlocks(const Certificate& certificate, const std::vector<Block>& blocks,
                 const std::string& place) {
  std::vector<Integer> weights;
  for (const Block& block : blocks) {
    const int region = block.region.region;
    Require(region >= 1 && region <= kRegionCount, "region", block.place, "there is no region ",
            region);
    for (size_t earlier = 0; earlier < weights.size(); ++earlier) {
      const int other = blocks[earlier].region.region;
      const Axes images = block.at_root ? certificate.program.axes : Axes::kNone;
      Require(other != region, "region-twice", block.place, "region ", region, " is listed twice");
      Require(Representative(images, other) != Representative(images, region), "region-images",
              block.place, "regions ", other, " and ", region, " are images of each other");
    }
    weights.push_back(block.region.weight);

    const std::vector<Integer>& alpha = block.region.alpha;
    CheckDistribution(certificate, alpha, block.domain.size(), block.place + ".alpha");
    if (!block.at_root && certificate.program.NeedsPalindromes()) {
      Require(std::equal(alpha.begin(), alpha.end(), alpha.rbegin()), "palindrome",
              block.place + ".alpha", "is not a palindrome");
    }
    CheckChildren(certificate, block);
  }
  CheckDistribution(certificate, weights, weights.size(), place + " weights");
}

void CheckNode(const Certificate& certificate, size_t index) {
  const Certificate::Node& node = certificate.nodes[index];
  const int level = LevelOf(node.shape);
  const std::string place = NodePlace(index);
  if (!IsPositive(node.shape)) {
    const WordSpace& words = WordSpace::Of(certificate.program.words, level);
    CheckDistribution(certificate, node.beta, words.Count(node.shape[FirstNonzeroAxis(node.shape)]),
                      place + ".beta");
  } else if (level > 2) {
    CheckBlocks(certificate, NodeBlocks(certificate, index), place);
  } else {
    Require(node.mu >= 0, "mu", place, "mu is negative");
    Require(2 * node.mu <= certificate.denominator, "mu", place, "mu is above 1/2");
    if (certificate.program.LeavesChooseRoles()) {
      CheckDistribution(certificate, node.roles, 3, place + ".roles");
    }
  }
}

}  // namespace

void CheckDomains(const Certificate& certificate) {
  Require(certificate.denominator > 0, "denominator", "denominator", "is not positive");
  Require(certificate.program.k > 0, "k", "k", "is not positive");
  for (size_t i = 0; i < certificate.nodes.size(); ++i) {
    const int level = LevelOf(certificate.nodes[i].shape);
    Require(level >= 2 && level <= certificate.program.level, "shape", NodePlace(i),
            "its shape is of no level from 2 to ", certificate.program.level);
  }
  CheckBlocks(certificate, RootBlocks(certificate), "root");
  ParallelFor("checking", certificate.nodes.size(), [&](size_t i) { CheckNode(certificate, i); });
}

}  // namespace omegabound::verifier
