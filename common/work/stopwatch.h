#pragma once

#include <chrono>

namespace omegabound {

class Stopwatch {
 public:
  // Since it was made.
  double Seconds() const {
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - started_).count();
  }

 private:
  std::chrono::steady_clock::time_point started_ = std::chrono::steady_clock::now();
};

}  // namespace omegabound
