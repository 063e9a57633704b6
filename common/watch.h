// How long work shows its progress and can be stopped, without knowing who is watching.
#pragma once

#include <cstdint>
#include <functional>

namespace omegabound {

struct Activity {
  const char* what;  // Such as "verifying".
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

  bool GoesOn(const Activity& activity) const;

  Observer observer_;
  const Watch* outer_;
};

// Cheap enough for every turn of a loop over nodes.
void Heartbeat(const Activity& activity);

}  // namespace omegabound
