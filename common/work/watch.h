// How long work shows its progress and can be stopped, without knowing who is watching.
#pragma once

#include <cstdint>
#include <functional>

namespace omegabound {

struct Activity {
  const char* what;  // Such as "verifying". Null if there is nothing to show.
  int64_t done = 0;
  int64_t total = 0;     // 0 if it is not known.
  bool waiting = false;  // For another process, as at a pipe.
};

// Thrown by Heartbeat. It is no std::exception, so that only whoever asked for it catches it.
struct Stopped {};

// While one lives, it hears the heartbeats of its own thread, up to 50 times a second.
class Watch {
 public:
  // Is told whether the watches around it would go on, and has the last word on that.
  using Observer = std::function<bool(const Activity&, bool go_on)>;

  explicit Watch(Observer observer);
  Watch(const Watch&) = delete;
  Watch& operator=(const Watch&) = delete;
  ~Watch();

 private:
  friend void Heartbeat(const Activity& activity);
  friend bool GoesOn();

  bool Allows(const Activity& activity) const;

  Observer observer_;
  const Watch* outer_;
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

// Goes on for this long after it is first told to stop.
Watch::Observer Grace(double seconds);
// For work that must be finished, such as the last save. Only its waits can be stopped.
Watch::Observer UnlessKeptWaiting();

// Asks the watches now, whenever the last heartbeat was.
bool GoesOn();

// Cheap enough for every turn of a loop over nodes.
void Heartbeat(const Activity& activity);

}  // namespace omegabound
