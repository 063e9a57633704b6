#include "common/work/threads.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <atomic>
#include <chrono>
#include <latch>
#include <set>
#include <thread>
#include <vector>

#include "common/failure.h"
#include "common/work/watch.h"

namespace omegabound {
namespace {

TEST(ThreadLimit, TheInnermostHoldsAndZeroChangesNothing) {
  const ThreadLimit outer(3);
  {
    const ThreadLimit inner(5);
    const ThreadLimit none(0);
    EXPECT_EQ(DefaultThreads(), 5);
  }
  EXPECT_EQ(DefaultThreads(), 3);
}

TEST(ParallelFor, CallsEachItemOnce) {
  for (const int threads : {1, 4}) {
    const ThreadLimit limit(threads);
    // In the longest loop a thread claims three items at once, and the last claim is short.
    for (const size_t count : {0, 1, 3, 10'001}) {
      std::vector<int> calls(count);
      ParallelFor("counting", count, [&](size_t i) { ++calls.at(i); });
      EXPECT_EQ(calls, std::vector<int>(count, 1)) << count << " items, " << threads << " threads";
    }
  }
}

TEST(ParallelFor, RunsItemsAtOnceAndLeavesNoThreadsToALoopInside) {
  constexpr int kThreads = 3;
  const ThreadLimit limit(kThreads);
  std::latch all_started(kThreads);
  std::vector<std::thread::id> ids(kThreads);
  ParallelFor("meeting", kThreads, [&](size_t i) {
    all_started.arrive_and_wait();
    ids[i] = std::this_thread::get_id();
    EXPECT_EQ(DefaultThreads(), 1);
  });
  EXPECT_EQ(std::set<std::thread::id>(ids.begin(), ids.end()).size(), kThreads);
  EXPECT_EQ(DefaultThreads(), kThreads);
}

TEST(ParallelFor, ThrowsWhatTheLeastItemDidEvenIfALaterOneFailedFirst) {
  const ThreadLimit limit(2);
  std::latch later_is_failing(1);
  std::atomic<int> calls = 0;
  const auto work = [&](size_t i) {
    ++calls;
    if (i == 0) later_is_failing.wait();
    if (i == 5) later_is_failing.count_down();
    if (i == 0 || i == 5) Fail("item ", i);
  };
  EXPECT_THAT([&] { ParallelFor("failing", 100, work); },
              testing::ThrowsMessage<Failure>(testing::StrEq("item 0")));
  EXPECT_EQ(calls, 6);
}

TEST(ParallelFor, AStopOnTheCallersThreadEndsTheWholeLoop) {
  constexpr size_t kItems = 4000;
  const ThreadLimit limit(2);
  const Deadline passed(0);
  std::atomic<size_t> calls = 0;
  const auto work = [&](size_t /*i*/) {
    ++calls;
    std::this_thread::sleep_for(std::chrono::milliseconds(25));  // So that heartbeats count.
  };
  EXPECT_THROW(ParallelFor("stopping", kItems, work), Stopped);
  EXPECT_LT(calls, kItems);
}

}  // namespace
}  // namespace omegabound
