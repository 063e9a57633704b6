// File descriptors. Whatever waits for another process has heartbeats, and so can be stopped.
#pragma once

#include <string>
#include <utility>

#include "absl/strings/string_view.h"

namespace omegabound {

class Descriptor {
 public:
  explicit Descriptor(int number = -1) : number_(number) {}
  Descriptor(Descriptor&& other) noexcept : number_(std::exchange(other.number_, -1)) {}
  Descriptor& operator=(Descriptor&& other) noexcept {
    std::swap(number_, other.number_);
    return *this;
  }
  ~Descriptor() { Close(); }

  explicit operator bool() const { return number_ >= 0; }
  int number() const { return number_; }

  // These two return 0, or the number of the error.
  int Close();
  int Write(absl::string_view bytes) const;

  // Until poll reports one of `events`.
  void Await(int events) const;

 private:
  int number_;
};

// A new, empty file in the folder for temporary ones, which goes when this does.
class TemporaryFile {
 public:
  TemporaryFile();
  TemporaryFile(const TemporaryFile&) = delete;
  TemporaryFile& operator=(const TemporaryFile&) = delete;
  ~TemporaryFile();

  std::string path;
  Descriptor descriptor;
};

// Sleeps a moment, between two tries at something that another process holds up.
void WaitForPeer(const char* activity = "waiting for a pipe");

}  // namespace omegabound
