#include "common/work/watch.h"

#include <gtest/gtest.h>

#include <chrono>
#include <cmath>
#include <optional>
#include <string>
#include <thread>

#include "library/search.h"

namespace omegabound {
namespace {

bool SayStop(const Activity& /*activity*/) { return false; }

// Heartbeats that follow one another closely are skipped, so this waits until one must count.
std::optional<StopReason> NextHeartbeat(const Activity& activity = {"testing"}) {
  std::this_thread::sleep_for(std::chrono::milliseconds(25));
  try {
    Heartbeat(activity);
  } catch (const Stopped& stop) {
    return stop.reason;
  }
  return std::nullopt;
}

void OutlastGracePeriod() {
  std::this_thread::sleep_for(std::chrono::duration<double>(kGraceSeconds));
}

TEST(Cancellation, AWatchStopsOnlyItsOwnThreadAndOnlyWhileItLives) {
  {
    const Watch watch(SayStop);
    EXPECT_EQ(NextHeartbeat(), StopReason::kRequested);
    std::thread([] { EXPECT_EQ(NextHeartbeat(), std::nullopt); }).join();
  }
  EXPECT_EQ(NextHeartbeat(), std::nullopt);
}

TEST(Cancellation, AWatchHearsTheActivityUnderTheInnermostName) {
  Activity heard = {nullptr};
  const Watch watch([&](const Activity& activity) {
    heard = activity;
    return true;
  });
  {
    const ActivityName name("choosing");
    EXPECT_EQ(NextHeartbeat({"reading", 3, 7}), std::nullopt);
    EXPECT_STREQ(heard.what, "choosing");
    EXPECT_EQ(heard.total, 0);
  }
  EXPECT_EQ(NextHeartbeat({"reading", 3, 7}), std::nullopt);
  EXPECT_STREQ(heard.what, "reading");
  EXPECT_EQ(heard.done, 3);
  EXPECT_EQ(heard.total, 7);
}

TEST(Cancellation, OneNoIsFinalAndPendingStopAsksNoOne) {
  int calls = 0;
  const Watch watch([&](const Activity&) { return ++calls > 1; });
  EXPECT_EQ(PendingStop(), std::nullopt);
  EXPECT_EQ(calls, 0);
  EXPECT_EQ(PollStop(), StopReason::kRequested);
  EXPECT_EQ(PollStop(), StopReason::kRequested);
  EXPECT_EQ(PendingStop(), StopReason::kRequested);
  EXPECT_EQ(calls, 2);
}

TEST(Cancellation, ADeadlinePassesOnARequestUntilItsOwnTimeIsUp) {
  const Watch watch(SayStop);
  const Deadline never(HUGE_VAL);
  EXPECT_EQ(NextHeartbeat(), StopReason::kRequested);
  const Deadline passed(0);
  EXPECT_EQ(NextHeartbeat(), StopReason::kDeadline);
}

TEST(Cancellation, NoScopeFurtherOutStopsAWatch) {
  const Deadline passed(0);
  const Watch watch([](const Activity&) { return true; });
  EXPECT_EQ(NextHeartbeat(), std::nullopt);
}

TEST(Cancellation, AGracePeriodBeginsWithTheStopAndThenEnds) {
  const Watch watch(SayStop);
  const GracePeriod grace;
  EXPECT_EQ(PendingStop(), std::nullopt);
  OutlastGracePeriod();
  const Stopwatch since_stop;
  while (!PollStop()) std::this_thread::sleep_for(std::chrono::milliseconds(5));
  EXPECT_GE(since_stop.Seconds(), kGraceSeconds);
  EXPECT_EQ(NextHeartbeat(), StopReason::kRequested);
}

TEST(Cancellation, NoCancelPutsOffAStopUnlessItIsKeptWaiting) {
  const Activity wait = {.what = "waiting", .waiting = true};
  const Deadline passed(0);
  {
    const NoCancel scope;
    NextHeartbeat(wait);  // Begins the grace period.
    OutlastGracePeriod();
    EXPECT_EQ(NextHeartbeat(), std::nullopt);
    EXPECT_EQ(NextHeartbeat(wait), StopReason::kDeadline);
  }
  EXPECT_EQ(NextHeartbeat(), StopReason::kDeadline);
}

SearchRequest LevelTwoRequest() { return {.problem = {.level = 2}, .threads = 1}; }

TEST(SearchEnding, IsFinishedOrTargetIfNothingStopsIt) {
  SearchRequest request = LevelTwoRequest();
  EXPECT_EQ(library::Search(request, {}).ending, Ending::kFinished);
  request.target = 2.38;
  EXPECT_EQ(library::Search(request, {}).ending, Ending::kTarget);
}

TEST(SearchEnding, TellsATimeLimitFromARequestAndKeepsTheStart) {
  SearchRequest request = LevelTwoRequest();
  const double start = library::EvaluateStart(request, [](const std::string&) {}).bound.omega;
  const Watch watch(SayStop);
  ASSERT_EQ(PollStop(), StopReason::kRequested);
  const SearchSummary stopped = library::Search(request, {});
  EXPECT_EQ(stopped.ending, Ending::kStopped);
  EXPECT_EQ(stopped.bound.omega, start);
  request.time_limit = 0;
  const SearchSummary late = library::Search(request, {});
  EXPECT_EQ(late.ending, Ending::kTimeLimit);
  EXPECT_EQ(late.bound.omega, start);
}

TEST(SearchEnding, AStopAfterAStepKeepsThatStepsPoint) {
  int steps = 0;
  double last_omega = 0;
  SearchListener listener;
  listener.on_step = [&](const SearchProgress& now) {
    last_omega = now.omega;
    if (++steps == 3) throw Stopped{};
  };
  const SearchSummary summary = library::Search(LevelTwoRequest(), listener);
  EXPECT_EQ(steps, 3);
  EXPECT_EQ(summary.ending, Ending::kStopped);
  EXPECT_NEAR(summary.bound.omega, last_omega, 1e-9);
}

}  // namespace
}  // namespace omegabound
