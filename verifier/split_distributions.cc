#include "verifier/split_distributions.h"

namespace omegabound::verifier {
namespace {

// Level 2 needs halves. Each further level multiplies two children, an alpha and a region weight.
Integer BetaDenominator(const Integer& denominator, int level) {
  Integer result = 2 * denominator;
  for (int below = 2; below < level; ++below) result *= result * denominator * denominator;
  return result;
}

// beta on the first nonzero axis, its complement on the last, and all zeros on the first zero axis.
BetaByAxis ZeroShapeBeta(const Certificate& certificate, const Certificate::Node& leaf) {
  const int level = LevelOf(leaf.shape);
  const Integer whole = BetaDenominator(certificate.denominator, level);
  const Integer scale = whole / certificate.denominator;
  const int zero = FirstZeroAxis(leaf.shape);
  const int given = FirstNonzeroAxis(leaf.shape);
  const int other = 3 - zero - given;
  const std::vector<WordClass>& words = LeafWords(certificate, leaf);
  BetaByAxis beta;
  beta[zero] = {whole};
  AddScaled(beta[given], scale, leaf.beta);
  beta[other].resize(words.size());
  for (size_t i = 0; i < words.size(); ++i) beta[other][words[i].complement] = beta[given][i];
  return beta;
}

// mu on 02 and on 20, and 1 - 2 mu on 11, where the shape is 2. Halves on 01 and 10 elsewhere.
BetaByAxis PositiveLeafBeta(const Certificate& certificate, const Certificate::Node& leaf) {
  const WordSpace& words = WordSpace::Of(certificate.program.words, 2);
  BetaByAxis beta;
  for (int axis = 0; axis < 3; ++axis) {
    beta[axis].resize(words.Count(leaf.shape[axis]));
    const auto of_word = [&](int first, int second) -> Integer& {
      return beta[axis][words.Joins(first, second).front()];
    };
    if (leaf.shape[axis] == 2) {
      of_word(0, 2) += 2 * leaf.mu;
      of_word(2, 0) += 2 * leaf.mu;
      of_word(1, 1) += 2 * (certificate.denominator - 2 * leaf.mu);
    } else {
      of_word(0, 1) += certificate.denominator;
      of_word(1, 0) += certificate.denominator;
    }
  }
  return beta;
}

}  // namespace

const std::vector<WordClass>& LeafWords(const Certificate& certificate,
                                        const Certificate::Node& leaf) {
  return WordSpace::Of(certificate.program.words, LevelOf(leaf.shape))
      .WithSum(leaf.shape[FirstNonzeroAxis(leaf.shape)]);
}

void AddScaled(Beta& sum, const Integer& factor, const Beta& term) {
  sum.resize(term.size());
  for (size_t i = 0; i < term.size(); ++i) {
    mpz_addmul(sum[i].get_mpz_t(), factor.get_mpz_t(), term[i].get_mpz_t());
  }
}

BetaByAxis LeafBeta(const Certificate& certificate, const Certificate::Node& leaf) {
  return IsPositive(leaf.shape) ? PositiveLeafBeta(certificate, leaf)
                                : ZeroShapeBeta(certificate, leaf);
}

// The sum over splits u of alpha(u) * (beta of child u) x (beta of child s - u).
BetaByAxis BlockBeta(const Program& program, const Block& block, const std::vector<Child>& below) {
  const WordSpace& words = WordSpace::Of(program.words, LevelOf(block.domain.front()) + 1);
  BetaByAxis beta;
  Integer weighted;
  for (size_t i = 0; i < block.domain.size(); ++i) {
    // The products of u and of s - u fall in the same orbits, so one does for both.
    const bool for_both = program.words == Words::kOrbits && i != block.Mirror(i);
    if (for_both && i > block.Mirror(i)) continue;
    const Integer weight = for_both ? block.Share(i) : block.region.alpha[i];
    for (int axis = 0; axis < 3; ++axis) {
      const int left_sum = block.domain[i][axis];
      const int right_sum = block.domain[block.Mirror(i)][axis];
      beta[axis].resize(words.Count(left_sum + right_sum));
      auto word = words.Joins(left_sum, right_sum).begin();
      for (const Integer& left : below[block.region.children[i]].beta[axis]) {
        weighted = weight * left;
        for (const Integer& right : below[block.region.children[block.Mirror(i)]].beta[axis]) {
          mpz_addmul(beta[axis][*word++].get_mpz_t(), weighted.get_mpz_t(), right.get_mpz_t());
        }
      }
    }
  }
  return beta;
}

}  // namespace omegabound::verifier
