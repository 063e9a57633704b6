#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "common/io/json.h"
#include "common/io/output.h"
#include "common/io/printable.h"
#include "common/math/words.h"
#include "solution/json_real.h"

namespace omegabound {
namespace {

using ::testing::HasSubstr;

std::string ParseError(const std::string& bytes) {
  return std::string(Catching([&] { return JsonDocument::Parse(bytes); }).status().message());
}

TEST(Words, HaveTheKnownCounts) {
  const std::array<int64_t, 4> orbits = {6, 21, 231, 26'796};
  const std::array<int64_t, 4> words = {9, 81, 6'561, 43'046'721};
  for (int level = 2; level <= 5; ++level) {
    const WordSpace& space = WordSpace::Of(Words::kOrbits, level);
    int64_t covered = 0;
    for (int sum = 0; sum <= 1 << level; ++sum) {
      for (int i = 0; i < space.Count(sum); ++i) {
        const WordClass& word = space.WithSum(sum)[i];
        covered += int64_t{1} << word.log2_size;
        ASSERT_EQ(space.WithSum((1 << level) - sum)[word.complement].complement, i);
      }
    }
    EXPECT_EQ(space.total(), orbits[level - 2]);
    EXPECT_EQ(covered, words[level - 2]);
  }
}

TEST(Numbers, AreReadExactly) {
  for (const char* text : {"0.375", "3/8", "375E-3", "+.375", " 6/16 ", "0.0375e+1", "0375/1000"}) {
    EXPECT_EQ(ParseRational(text), Fraction(3, 8)) << text;
  }
  for (const char* text :
       {"", ".", "1/0", "1/-2", "0x10", "NaN", "1e", "1e401", "1,5", "--1", "1 2"}) {
    EXPECT_THROW(ParseRational(text), Failure) << text;
  }
}

TEST(Numbers, ArePrintedInTheAskedDirection) {
  EXPECT_EQ(DecimalBelow(Fraction(2, 3), 3), "0.666");
  EXPECT_EQ(DecimalAbove(Fraction(1, 3), 3), "0.334");
  EXPECT_EQ(DecimalBelow(Fraction(-1, 3000), 3), "-0.001");
  EXPECT_EQ(ExactText(Fraction(211, 400)), "0.5275");
  EXPECT_EQ(ExactText(Fraction(1, 3)), "1/3");
}

TEST(Numbers, FractionsRoundToTheNearestDouble) {
  EXPECT_EQ(ReadReal(JsonDocument::Parse(R"(["1/10"])").root().List()[0]), 0.1);
  EXPECT_EQ(ReadReal(JsonDocument::Parse("[1e-400]").root().List()[0]), 0);
}

TEST(Json, ErrorsNameTheirPlace) {
  const JsonDocument document = JsonDocument::Parse(R"({"a": [1, {"b": [true, "x"]}]})");
  EXPECT_EQ(document.root()["a"].List()[1]["b"].List()[1].Place(), "a[1].b[1]");
  EXPECT_THAT(ParseError("{\n\"a\": 1,\n\"b\" 2}"), HasSubstr("line 3"));
  EXPECT_THAT(ParseError("[\"caf\xe9 au lait\"]"), HasSubstr("save the file as UTF-8"));
}

TEST(Json, NothingMayFollowTheDocument) {
  EXPECT_THAT(ParseError(std::string("{}\0{}", 5)), HasSubstr("more follows"));
  EXPECT_NE(ParseError(Compress("{} ") + "x"), "");
  EXPECT_EQ(ParseError(Compress("[1, ") + Compress("2]")), "");
}

TEST(Json, EveryCutOfAFileIsNoticed) {
  const std::string text = R"({"a": [1.5e3, "bé", null], "c": {"d": false}})";
  for (size_t size = 1; size < text.size(); ++size) {
    EXPECT_THAT(ParseError(text.substr(0, size)), HasSubstr("cut off")) << size;
  }
  const std::string packed = Compress(text);
  for (size_t size = 4; size < packed.size(); ++size) {
    EXPECT_THAT(ParseError(packed.substr(0, size)), HasSubstr("cut off")) << size;
  }
}

TEST(Printable, KeepsTextAndEscapesControls) {
  EXPECT_EQ(Printable("ω ≤ 3"), "ω ≤ 3");
  EXPECT_EQ(Printable("\x1b[2J\n\xc2\x9b\xff"), R"(\x1b[2J\x0a\xc2\x9b\xff)");
}

}  // namespace
}  // namespace omegabound
