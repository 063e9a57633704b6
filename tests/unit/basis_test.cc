#include "optimizer/model/basis.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <numeric>
#include <random>

namespace omegabound {
namespace {

// The splits of (2, 2, 2) without (1, 1, 1): the permutations of (0, 1, 2). The even ones and the
// odd ones have the same marginals, and that is the only dependence among the six.
Marginals MarginalsOfPermutations() {
  return {{{0, 1, 2}, {1, 2, 0}, {2, 0, 1}, {0, 2, 1}, {1, 0, 2}, {2, 1, 0}}, false};
}

std::vector<int> EntriesInBasis(const Basis& basis) {
  std::vector<int> entries(basis.rows.size());
  std::transform(basis.rows.begin(), basis.rows.end(), entries.begin(),
                 [](const Basis::Row& row) { return row.entry; });
  return entries;
}

// Calls check(marginals, order) for some domains of the search, each in a few random orders.
template <class Check>
void ForEachDomainAndOrder(const Check& check) {
  std::mt19937_64 random(1);
  for (const Shape& shape : {kRootShape, Shape{1, 1, 14}, Shape{2, 6, 8}, Shape{5, 5, 6}}) {
    for (const bool palindromic : {false, true}) {
      if (palindromic && shape == kRootShape) continue;
      SCOPED_TRACE(testing::PrintToString(shape) + (palindromic ? ", palindromic" : ""));
      const Marginals marginals(ChildShapes(4, shape), palindromic);
      std::vector<int> order(marginals.entries.size());
      std::iota(order.begin(), order.end(), 0);
      for (int trial = 0; trial < 3; ++trial) {
        check(marginals, order);
        std::shuffle(order.begin(), order.end(), random);
      }
    }
  }
}

TEST(Basis, TakesEntriesInTheGivenOrderUntilOneDependsOnThoseBefore) {
  const Marginals marginals = MarginalsOfPermutations();
  EXPECT_THAT(EntriesInBasis(Basis(marginals, {0, 1, 2, 3, 4, 5})),
              testing::ElementsAre(0, 1, 2, 3, 4));
  EXPECT_THAT(EntriesInBasis(Basis(marginals, {5, 3, 0, 4, 2, 1})),
              testing::ElementsAre(5, 3, 0, 4, 2));
}

TEST(Basis, SolvesASmallDomainAsByHand) {
  // Entry 5 is odd, so the marginals fix each even entry plus it, and each odd entry minus it.
  const Basis basis(MarginalsOfPermutations(), {0, 1, 2, 3, 4, 5});
  ASSERT_EQ(basis.rows.size(), 5U);
  for (const Basis::Row& row : basis.rows) {
    std::vector<int64_t> expected(6);
    expected[row.entry] = row.denominator;
    expected[5] = row.entry < 3 ? row.denominator : -row.denominator;
    EXPECT_EQ(row.by_entry, expected);
  }
}

TEST(Basis, EachRowIsOneAtItsOwnEntryAndZeroAtTheOthers) {
  ForEachDomainAndOrder([](const Marginals& marginals, const std::vector<int>& order) {
    const Basis basis(marginals, order);
    ASSERT_FALSE(basis.rows.empty());
    for (const Basis::Row& row : basis.rows) {
      EXPECT_GT(row.denominator, 0);
      for (const int entry : EntriesInBasis(basis)) {
        EXPECT_EQ(row.by_entry[entry], entry == row.entry ? row.denominator : 0);
      }
    }
  });
}

TEST(Basis, EachRowIsTheCombinationOfConstraintsThatItStates) {
  ForEachDomainAndOrder([](const Marginals& marginals, const std::vector<int>& order) {
    for (const Basis::Row& row : Basis(marginals, order).rows) {
      std::vector<int64_t> combination(marginals.entries.size());
      for (size_t k = 0; k < combination.size(); ++k) {
        for (const int f : marginals.entries[k].marginal) combination[k] += row.by_constraint[f];
      }
      EXPECT_EQ(combination, row.by_entry);
    }
  });
}

// So two vectors that agree on every row have the same marginals.
TEST(Basis, EachConstraintIsTheSumOfTheRowsOfItsEntries) {
  ForEachDomainAndOrder([](const Marginals& marginals, const std::vector<int>& order) {
    const Basis basis(marginals, order);
    int64_t common = 1;
    for (const Basis::Row& row : basis.rows) common = std::lcm(common, row.denominator);
    for (size_t k = 0; k < marginals.entries.size(); ++k) {
      std::vector<int64_t> from_rows(marginals.sizes.size());
      for (const Basis::Row& row : basis.rows) {
        for (const int f : marginals.entries[row.entry].marginal) {
          from_rows[f] += row.by_entry[k] * (common / row.denominator);
        }
      }
      std::vector<int64_t> expected(marginals.sizes.size());
      for (const int f : marginals.entries[k].marginal) expected[f] = common;
      EXPECT_EQ(from_rows, expected);
    }
  });
}

TEST(Basis, NoRowHasAnEntryThatComesBeforeItsOwn) {
  ForEachDomainAndOrder([](const Marginals& marginals, const std::vector<int>& order) {
    for (const Basis::Row& row : Basis(marginals, order).rows) {
      const auto is_in_row = [&](int entry) { return row.by_entry[entry] != 0; };
      EXPECT_EQ(*std::find_if(order.begin(), order.end(), is_in_row), row.entry);
    }
  });
}

TEST(Basis, MarginalsDetermineADistributionOnlyWithoutADependence) {
  EXPECT_TRUE(MarginalsDetermine(Marginals(ChildShapes(3, {1, 1, 6}), false)));
  // It has fewer entries than constraints, so counting them does not tell.
  EXPECT_FALSE(MarginalsDetermine(MarginalsOfPermutations()));
  EXPECT_FALSE(MarginalsDetermine(Marginals(ChildShapes(3, kRootShape), false)));
}

}  // namespace
}  // namespace omegabound
