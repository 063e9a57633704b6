// Whoever runs the children: threads of this machine, or the ranks of an MPI job.
#pragma once

#include <memory>
#include <optional>
#include <string>

namespace omegabound::library {

// Jobs and results are bytes, so that a worker needs no disk of ours.
class Workers {
 public:
  virtual ~Workers() = default;

  virtual int Idle() const = 0;
  virtual int Busy() const = 0;
  // Needs an idle worker.
  virtual void Submit(std::string job) = 0;
  // A result, if one is ready. Does not wait.
  virtual std::optional<std::string> Poll() = 0;
  // Asks all running children to return what they have.
  virtual void Stop() = 0;
};

std::unique_ptr<Workers> MakeLocalWorkers(int count);

// Runs a packed job on this thread, and returns the packed result. Whatever goes wrong with the
// child is in the result. A child that the caller's Watch stops is returned as far as it got, and
// marked so.
std::string RunJob(const std::string& bytes);

}  // namespace omegabound::library
