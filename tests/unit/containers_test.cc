// The containers alone, on vectors of three numbers. tests/programs has files from other writers.
#include <gmock/gmock.h>
#include <gtest/gtest.h>
#include <unistd.h>

#include <cmath>
#include <csignal>
#include <cstdlib>

#include "absl/cleanup/cleanup.h"
#include "common/failure.h"
#include "exchange/containers/child_process.h"
#include "exchange/containers/container.h"
#include "exchange/containers/text_fields.h"
#include "exchange/containers/variables.h"
#include "exchange/containers/xz.h"

namespace omegabound::exchange {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;

void OnlyThree(uint64_t length) {
  if (length != 3) Fail("has ", length, " entries");
}

std::vector<double> VectorIn(absl::string_view file) {
  Input input = Input::FromBytes(file);
  return ReadNumberList(input, OnlyThree).values;
}

template <class Action>
std::string MessageOf(const Action& action) {
  return std::string(Catching(action).status().message());
}

std::string RefusalOf(absl::string_view file) {
  return MessageOf([&] { return VectorIn(file); });
}

// All its entries are `mark`.
Variable Filled(const char* name, uint64_t length, double mark) {
  return {name, {length}, [=] { return NumberList{std::vector<double>(length, mark)}; }};
}

Variable GroupOf(const char* name, const std::vector<Variable>& members) {
  return {.name = name, .members = [=] { return members; }};
}

double ChosenMark(const std::vector<Variable>& variables) {
  return ReadChosenVector(variables, OnlyThree).values.front();
}

std::string WhyNoneIsChosen(const std::vector<Variable>& variables) {
  return MessageOf([&] { return ChosenMark(variables); });
}

TEST(ChosenVector, IsParamsOrElseTheOnlyOneOfAKnownLength) {
  EXPECT_EQ(ChosenMark({Filled("x", 3, 1), Filled("params", 3, 2)}), 2);
  EXPECT_EQ(ChosenMark({Filled("x", 3, 1), Filled("history", 9, 2)}), 1);
  EXPECT_EQ(ChosenMark({Filled("x", 3, 1), Filled("x", 3, 2)}), 2);
  EXPECT_EQ(ChosenMark({GroupOf("s", {Filled("x", 3, 1), Filled("params", 3, 2)})}), 2);
  EXPECT_EQ(ChosenMark({GroupOf("params", {Filled("rate", 1, 1)}), Filled("x", 3, 2)}), 2);
}

TEST(ChosenVector, IsNeverAGuess) {
  EXPECT_THAT(WhyNoneIsChosen({Filled("x", 3, 1), GroupOf("s", {Filled("params", 3, 2)})}),
              HasSubstr(R"(several vectors of a length that we know: "x", "s.params")"));
  EXPECT_EQ(WhyNoneIsChosen({Filled("x", 3, 1), Filled("params", 4, 2)}), "params: has 4 entries");
  EXPECT_THAT(WhyNoneIsChosen({Filled("q", 1, 5), Filled("x", 4, 1)}),
              HasSubstr(R"(among "q", "x"; "x": has 4 entries)"));
}

Variable EndlessGroup() {  // NOLINT(misc-no-recursion): that is its purpose.
  return {.name = "loop", .members = [] { return std::vector{EndlessGroup()}; }};
}

TEST(ChosenVector, OpensGroupsOnlyIfItMustAndWithinALimit) {
  EXPECT_EQ(ChosenMark({EndlessGroup(), Filled("params", 3, 1)}), 1);
  EXPECT_THAT(WhyNoneIsChosen({EndlessGroup()}), HasSubstr("nesting is past the limit"));
}

TEST(TextContainer, ReadsEachWayOfWritingANumber) {
  EXPECT_EQ(NumberIn("0x1.dp-1"), 0x1.dp-1);
  EXPECT_EQ(NumberIn("-0X1.DP+1"), -0x1.dp+1);
  EXPECT_EQ(NumberIn("+2.5D-1"), 0.25);
  EXPECT_EQ(NumberIn("1/4"), 0.25);
  EXPECT_EQ(NumberIn("1e-999"), 0);
  EXPECT_EQ(NumberIn("1e999"), HUGE_VAL);
  for (const char* other : {"", "+", "+-1", "1%", "1.000,5", "0x", "1+2j", "1/0", "1.0-100"}) {
    EXPECT_EQ(NumberIn(other), std::nullopt) << other;
  }
}

TEST(TextContainer, ReadsEachArrangement) {
  for (const char* file : {
           "# a; b\n0,0.5,2",
           "My point; k = 1\n0,0.5,2",
           "0;0,5;2",
           "0\t0,5\t2",
           "0\n0,5\n2\n",
           R"("0","0,5","2")",
           "0\n0\n0.5\n2\n",
           ",0\n0,0\n1,0.5\n2,2\n",
           "\"\",\"x\"\n\"1\",0\n\"2\",0.5\n\"3\",2\n",
           "0,1,2\n0,0.5,2\n",
           "x,i,note\n0,1,a\n0.5,2,b\n2,3,c\n",
           ",gradient,params\n0,7,0\n1,7,0.5\n2,7,2\n",
           "```csv\n0,0.5,2\n```\n",
           ",0,1,2\n0,0,0.5,2\n",
           "[0.  0.5\n 2. ]",
           "[[0. ]\n [0.5]\n [2. ]]",
           "array([0. , 0.5, 2. ], dtype=float32)",
           "[np.float64(0.0), np.float64(0.5), np.float64(2.0)]",
           "params = [0, 0.5, 2];",
           "x = [\n0;\n0.5;\n2\n];",
       }) {
    EXPECT_EQ(RefusalOf(file), "") << file;
    EXPECT_THAT(Catching([&] { return VectorIn(file); }).value_or(std::vector<double>()),
                ElementsAre(0, 0.5, 2))
        << file;
  }
}

TEST(TextContainer, RefusesWhatItCouldMisread) {
  for (const auto& [file, message] : std::vector<std::pair<const char*, const char*>>{
           {"1.0,,2,3", "is empty"},
           {"[1.0, 2, 3", "brackets do not match"},
           {"[1.0 2; 3]", "no row or column"},
           {"[[1. 2.] [3.]]", "no row or column"},
           {"1.0 (2) 3", "same brackets"},
           {"[1. 2. ... 3.]", "not printed"},
           {"0,0.5\n2,0.5\n1,0.5", R"("column 1", "column 2")"},
           {"x,x\n0.5,0.5\n2,2\n1,1", "several"},
           {"index\n0\n1\n2", "but an index"},
           {"1,2,3;4;5", "not a number"},
       }) {
    EXPECT_THAT(RefusalOf(file), HasSubstr(message)) << file;
  }
}

TEST(JsonContainer, FindsTheVectorWithinObjectsAndLists) {
  for (const char* file : {R"([{"neg_omega": -2}, {"best_x": [1, 2, 3]}])", "[[1, 2, 3]]",
                           "[[1], [2], [3]]", R"({"names": ["a", "b", "c"], "x": ["1", "4/2", 3]})",
                           R"({"gradient": [0, 0, 0], "params": [[1, 2, 3]]})"}) {
    EXPECT_THAT(VectorIn(file), ElementsAre(1, 2, 3)) << file;
  }
  EXPECT_THAT(RefusalOf("[[1, 2, 3], [4, 5, 6]]"), HasSubstr(R"("[0]", "[1]")"));
  EXPECT_THAT(RefusalOf(R"({"x": [1, 2, 3], "x": [4, 5, 6]})"), HasSubstr("duplicate key"));
  EXPECT_THAT(RefusalOf(R"({"x": [null, 2, 3]})"), HasSubstr("x[0]: expected a number"));
}

std::string OctaveRow(const char* name, const char* numbers) {
  return absl::StrCat("# name: ", name, "\n# type: matrix\n# rows: 1\n# columns: 3\n", numbers);
}

TEST(OctaveContainer, TellsAVariableFromWhatAnotherHolds) {
  const std::string inner = OctaveRow("params", " 7 8 9\n");
  const std::string in_struct = "# name: s\n# type: scalar struct\n# ndims: 2\n 1 1\n# length: 1\n";
  const std::string in_cell = "# name: c\n# type: cell\n# rows: 1\n# columns: 1\n";
  const std::string in_string =
      absl::StrCat("# name: t\n# type: string\n# elements: 1\n# length: ", inner.size(), "\n");
  for (const std::string& holder : {in_struct, in_cell + in_struct, in_string}) {
    EXPECT_THAT(VectorIn(absl::StrCat(OctaveRow("params", " 1 2 3\n"), holder, inner)),
                ElementsAre(1, 2, 3));
    EXPECT_THAT(VectorIn(absl::StrCat(holder, inner, OctaveRow("params", " 1 2 3\n"))),
                ElementsAre(1, 2, 3));
  }
  EXPECT_THAT(VectorIn(in_struct + inner), ElementsAre(7, 8, 9));
}

TEST(OctaveContainer, HoldsAVariableToItsStatedSize) {
  EXPECT_THAT(RefusalOf(OctaveRow("x", " 1 2\n")), HasSubstr("after 2 of 3"));
  EXPECT_THAT(RefusalOf(OctaveRow("x", " 1 2 3 4\n")), HasSubstr("line 5: has more than 3"));
  EXPECT_THAT(RefusalOf(OctaveRow("x", " 1 2 0.3")), HasSubstr("cut off"));
}

TEST(WrittenContainers, AreReadBackAndAreRefusedIfCutAnywhere) {
  const ExactList exact = {{1, -3, 4}, {0, 0, 1}, {2, 1}};
  for (const std::string& file : {MatBytes({0.5, -1.5, 4}), NpzBytes(exact), NpzXzBytes(exact)}) {
    Input input = Input::FromBytes(file);
    const NumberList list = ReadNumberList(input, OnlyThree);
    EXPECT_THAT(list.values, ElementsAre(0.5, -1.5, 4));
    EXPECT_TRUE(list.written_by_us);
    // A zip archive's comment, at its end, is not needed.
    for (size_t size = 0; size + absl::string_view(kOurMark).size() < file.size(); ++size) {
      EXPECT_NE(RefusalOf(file.substr(0, size)), "") << size;
    }
  }
  EXPECT_THAT(VectorIn(PackXz(R"({"x": [1, 2, 3]})")), ElementsAre(1, 2, 3));
}

constexpr int64_t kChildMemory = int64_t{1} << 28;
constexpr std::chrono::seconds kAmpleTime{600};

TEST(ChildProcess, GivesItsResultOrFailureEvenIfSigchldIsIgnored) {
  for (const auto handler : {SIG_DFL, SIG_IGN}) {
    const absl::Cleanup restore = [old = std::signal(SIGCHLD, handler)] {
      std::signal(SIGCHLD, old);
    };
    EXPECT_EQ(RunInChild([] { return "a\nresult"; }, kChildMemory, kAmpleTime), "a\nresult");
    const auto fail = []() -> std::string { Fail("a cause"); };
    EXPECT_EQ(MessageOf([&] { return RunInChild(fail, kChildMemory, kAmpleTime); }), "a cause");
    EXPECT_EQ(RunInChild([]() -> std::string { std::abort(); }, kChildMemory, kAmpleTime),
              std::nullopt);
  }
}

TEST(ChildProcess, IsEndedIfItBlocks) {
  const auto block = []() -> std::string {
    for (;;) pause();
  };
  EXPECT_EQ(RunInChild(block, kChildMemory, std::chrono::milliseconds(20)), std::nullopt);
}

}  // namespace
}  // namespace omegabound::exchange
