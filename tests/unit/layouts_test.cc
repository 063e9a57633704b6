// Vectors whose numbers were rounded when they were saved.
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <fstream>

#include "exchange/layouts/tree_reader.h"
#include "optimizer/objective/evaluate.h"

namespace omegabound::exchange {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::ThrowsMessage;

// At level 2, the root's weights follow 15 entries of bookkeeping.
constexpr size_t kFirstRootWeight = 15;

NumberList FiveDigitVector() {
  std::ifstream file(OMEGABOUND_SOURCE "/tests/faults/five-digits.csv");
  NumberList list;
  for (std::string field; std::getline(file, field, ',');) list.values.push_back(std::stod(field));
  return list;
}

TEST(Layouts, FiveDigitsAreRescaledWithOneNote) {
  std::vector<std::string> notes;
  const StoredPoint point =
      ReadTree(FiveDigitVector(), 5, [&](const std::string& note) { notes.push_back(note); });
  EXPECT_NEAR(EvaluateSolution(point.solution).omega, 2.3743267, 1e-7);
  EXPECT_THAT(notes, ElementsAre(HasSubstr("rescaled")));
}

TEST(Layouts, ASumThatFiveDigitsCannotExplainIsRefused) {
  NumberList list = FiveDigitVector();
  list.values.at(kFirstRootWeight) += 1e-4;
  EXPECT_THAT([&] { ReadTree(list, 5, [](const std::string& /*note*/) {}); },
              ThrowsMessage<Failure>(HasSubstr("params(16:21): sums to 1.00012")));
}

}  // namespace
}  // namespace omegabound::exchange
