#include "common/work/watch.h"

#include <chrono>
#include <utility>

namespace omegabound {
namespace {

constexpr std::chrono::milliseconds kHeartbeatInterval(20);

thread_local const StopScope* innermost_scope = nullptr;
thread_local const char* activity_name = nullptr;
thread_local std::chrono::steady_clock::time_point next_heartbeat;

}  // namespace

void Heartbeat(const Activity& activity) {
  if (innermost_scope == nullptr) return;
  const auto now = std::chrono::steady_clock::now();
  if (now < next_heartbeat) return;
  next_heartbeat = now + kHeartbeatInterval;
  const Activity named = {activity_name, 0, 0, activity.waiting};
  innermost_scope->TellAll(activity_name == nullptr ? activity : named);
  if (const auto reason = innermost_scope->DecideAll(activity.waiting)) throw Stopped{*reason};
}

std::optional<StopReason> PollStop() {
  if (innermost_scope != nullptr) innermost_scope->TellAll({nullptr});
  return PendingStop();
}

std::optional<StopReason> PendingStop() {
  if (innermost_scope == nullptr) return std::nullopt;
  return innermost_scope->DecideAll(false);
}

StopScope::StopScope() : outer_(std::exchange(innermost_scope, this)) {}

StopScope::~StopScope() { innermost_scope = outer_; }

// NOLINTNEXTLINE(misc-no-recursion): scopes nest only a few deep.
void StopScope::TellAll(const Activity& activity) const {
  if (outer_ != nullptr) outer_->TellAll(activity);
  Tell(activity);
}

// NOLINTNEXTLINE(misc-no-recursion): scopes nest only a few deep.
std::optional<StopReason> StopScope::DecideAll(bool waiting) const {
  return Decide(outer_ == nullptr ? std::nullopt : outer_->DecideAll(waiting), waiting);
}

Watch::Watch(Callback callback) : callback_(std::move(callback)) {}

void Watch::Tell(const Activity& activity) const {
  if (!callback_(activity)) stopped_ = true;
}

std::optional<StopReason> Watch::Decide(std::optional<StopReason> /*outer*/,
                                        bool /*waiting*/) const {
  if (stopped_) return StopReason::kRequested;
  return std::nullopt;
}

std::optional<StopReason> Deadline::Decide(std::optional<StopReason> outer,
                                           bool /*waiting*/) const {
  if (clock_.Seconds() >= seconds_) return StopReason::kDeadline;
  return outer;
}

std::optional<StopReason> GracePeriod::Decide(std::optional<StopReason> outer,
                                              bool /*waiting*/) const {
  if (!outer) return std::nullopt;
  if (!since_stop_) since_stop_.emplace();
  if (since_stop_->Seconds() < kGraceSeconds) return std::nullopt;
  return outer;
}

std::optional<StopReason> NoCancel::Decide(std::optional<StopReason> outer, bool waiting) const {
  if (!waiting) return std::nullopt;
  return GracePeriod::Decide(outer, waiting);
}

ActivityName::ActivityName(const char* name) : outer_(std::exchange(activity_name, name)) {}

ActivityName::~ActivityName() { activity_name = outer_; }

}  // namespace omegabound
