#include "verifier/masses.h"

namespace omegabound::verifier {
namespace {

// A node that many point to has the sum of what they give it.
void PassMassDown(const std::vector<Block>& blocks, const Integer& mass,
                  std::vector<Integer>& masses) {
  for (const Block& block : blocks) {
    const Integer block_mass = mass * block.region.weight;
    for (size_t i = 0; i < block.domain.size(); ++i) {
      masses[block.region.children[i]] += block_mass * block.Share(i);
    }
  }
}

}  // namespace

Masses::Masses(const Certificate& certificate)
    : nodes_of_level(certificate.program.level + 1),
      numerators(certificate.nodes.size()),
      denominators(certificate.program.level + 2, 1) {
  for (size_t i = 0; i < certificate.nodes.size(); ++i) {
    nodes_of_level.at(LevelOf(certificate.nodes[i].shape)).push_back(i);
  }
  // Each step down multiplies a mass by a region's weight and by a share.
  const Integer& unit = certificate.denominator;
  for (int level = certificate.program.level; level >= 2; --level) {
    denominators[level] = denominators[level + 1] * unit * unit;
  }
  PassMassDown(RootBlocks(certificate), 1, numerators);
  for (int level = certificate.program.level; level > 2; --level) {
    for (const size_t i : nodes_of_level[level]) {
      PassMassDown(NodeBlocks(certificate, i), numerators[i], numerators);
    }
  }
}

}  // namespace omegabound::verifier
