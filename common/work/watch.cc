#include "common/work/watch.h"

#include <chrono>
#include <optional>
#include <utility>

#include "common/work/stopwatch.h"

namespace omegabound {
namespace {

constexpr std::chrono::milliseconds kHeartbeatInterval(20);
constexpr double kSecondsOfPatience = 0.4;

thread_local const Watch* innermost_watch = nullptr;
thread_local const char* activity_name = nullptr;
thread_local std::chrono::steady_clock::time_point next_heartbeat;

}  // namespace

Watch::Watch(Observer observer)
    : observer_(std::move(observer)), outer_(std::exchange(innermost_watch, this)) {}

Watch::~Watch() { innermost_watch = outer_; }

bool Watch::Allows(const Activity& activity) const {  // NOLINT(misc-no-recursion): a few deep.
  return observer_(activity, outer_ == nullptr || outer_->Allows(activity));
}

ActivityName::ActivityName(const char* name) : outer_(std::exchange(activity_name, name)) {}

ActivityName::~ActivityName() { activity_name = outer_; }

Watch::Observer Grace(double seconds) {
  return [seconds, told = std::optional<Stopwatch>()](const Activity&, bool go_on) mutable {
    if (!go_on && !told) told.emplace();
    return !told || told->Seconds() < seconds;
  };
}

Watch::Observer UnlessKeptWaiting() {
  return [grace = Grace(kSecondsOfPatience)](const Activity& activity, bool go_on) {
    return !activity.waiting || grace(activity, go_on);
  };
}

bool GoesOn() { return innermost_watch == nullptr || innermost_watch->Allows({nullptr}); }

void Heartbeat(const Activity& activity) {
  if (innermost_watch == nullptr) return;
  const auto now = std::chrono::steady_clock::now();
  if (now < next_heartbeat) return;
  next_heartbeat = now + kHeartbeatInterval;
  const Activity named = {activity_name, 0, 0, activity.waiting};
  if (!innermost_watch->Allows(activity_name == nullptr ? activity : named)) throw Stopped{};
}

}  // namespace omegabound
