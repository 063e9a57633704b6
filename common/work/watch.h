// How long work shows its progress and is stopped, without knowing who is watching.
//
// The work calls Heartbeat in its loops, and Heartbeat throws Stopped when the work should end.
// Whether it should is decided by the scopes that are alive on the calling thread:
//
//   Watch        stops the work when a front's callback says so, as on Ctrl-C;
//   Deadline     stops it when its time is up;
//   GracePeriod  puts off a stop from further out, for a moment;
//   NoCancel     puts it off until the scope ends.
//
// Scopes are local variables, so they nest. Each is told what those around it have decided, and
// the innermost has the last word.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>

#include "common/work/stopwatch.h"

namespace omegabound {

struct Activity {
  const char* what;  // Such as "verifying". Null if there is nothing to show.
  int64_t done = 0;
  int64_t total = 0;     // 0 if it is not known.
  bool waiting = false;  // For another process, as at a pipe.
};

enum class StopReason { kRequested, kDeadline };

// It is no std::exception, so that code which handles failures lets it pass.
struct Stopped {
  StopReason reason = StopReason::kRequested;
};

// Tells the watches of `activity`, up to 50 times a second, and then throws Stopped if the work
// should end. Cheap enough for every turn of a loop over nodes.
void Heartbeat(const Activity& activity);

// For loops that wind down by themselves, and want no exception. Both say why the work should end,
// if it should. PollStop first asks the watches. PendingStop goes by their earlier answers, since
// asking can be slow: Python's watch must wait for the interpreter's lock.
std::optional<StopReason> PollStop();
std::optional<StopReason> PendingStop();

// The base of the four scopes. It keeps them in a list for each thread.
class StopScope {
 public:
  StopScope(const StopScope&) = delete;
  StopScope& operator=(const StopScope&) = delete;
  virtual ~StopScope();

  // These two take in the scopes around this one, from the outermost inwards.
  void TellAll(const Activity& activity) const;
  std::optional<StopReason> DecideAll(bool waiting) const;

 protected:
  StopScope();

 private:
  virtual void Tell(const Activity& /*activity*/) const {}
  // `outer` is the decision of the scopes around this one, and `waiting` is as in Activity.
  virtual std::optional<StopReason> Decide(std::optional<StopReason> outer, bool waiting) const = 0;

  const StopScope* outer_;
};

// Begins a piece of work that a front answers for, so no scope further out stops it.
class Watch final : public StopScope {
 public:
  // Returns whether to go on. One "no" is final, though the callback still hears of what follows.
  using Callback = std::function<bool(const Activity&)>;

  explicit Watch(Callback callback);

 private:
  void Tell(const Activity& activity) const override;
  std::optional<StopReason> Decide(std::optional<StopReason> outer, bool waiting) const override;

  Callback callback_;
  mutable bool stopped_ = false;
};

// Once it has passed, the reason is kDeadline even if a stop was also requested.
class Deadline final : public StopScope {
 public:
  // From now. HUGE_VAL for never.
  explicit Deadline(double seconds) : seconds_(seconds) {}

 private:
  std::optional<StopReason> Decide(std::optional<StopReason> outer, bool waiting) const override;

  Stopwatch clock_;
  double seconds_;
};

// Long enough to read or evaluate most points, and short enough that Ctrl-C still feels prompt.
inline constexpr double kGraceSeconds = 0.7;

// For work that is worth a short wait, such as a file that is nearly read. It goes on for
// kGraceSeconds after it first meets a stop.
class GracePeriod : public StopScope {
 protected:
  std::optional<StopReason> Decide(std::optional<StopReason> outer, bool waiting) const override;

 private:
  mutable std::optional<Stopwatch> since_stop_ = std::nullopt;
};

// For work that must be finished, such as the last save. A wait for another process might never
// end, so that alone is still stopped, after the grace period.
class NoCancel final : public GracePeriod {
 private:
  std::optional<StopReason> Decide(std::optional<StopReason> outer, bool waiting) const override;
};

// While one lives, this thread's heartbeats carry its name in place of their own.
class ActivityName {
 public:
  explicit ActivityName(const char* name);
  ActivityName(const ActivityName&) = delete;
  ActivityName& operator=(const ActivityName&) = delete;
  ~ActivityName();

 private:
  const char* outer_;
};

}  // namespace omegabound
