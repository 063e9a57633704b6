#include "common/watch.h"

#include <chrono>
#include <utility>

namespace omegabound {
namespace {

constexpr std::chrono::milliseconds kHeartbeatInterval(20);

thread_local const Watch* innermost_watch = nullptr;
thread_local std::chrono::steady_clock::time_point next_heartbeat;

}  // namespace

Watch::Watch(Observer observer)
    : observer_(std::move(observer)), outer_(std::exchange(innermost_watch, this)) {}

Watch::~Watch() { innermost_watch = outer_; }

bool Watch::GoesOn(const Activity& activity) const {  // NOLINT(misc-no-recursion): a few deep.
  return observer_(activity, outer_ == nullptr || outer_->GoesOn(activity));
}

void Heartbeat(const Activity& activity) {
  if (innermost_watch == nullptr) return;
  const auto now = std::chrono::steady_clock::now();
  if (now < next_heartbeat) return;
  next_heartbeat = now + kHeartbeatInterval;
  if (!innermost_watch->GoesOn(activity)) throw Stopped{};
}

}  // namespace omegabound
