#pragma once

#include <stdexcept>

namespace omegabound::ptx {

// Why the interpreter stops: a kernel did what CUDA forbids, or its text has something unknown.
class Fault : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace omegabound::ptx
