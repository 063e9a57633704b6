// An output path that loses nothing of worth.
//
// A better result for the same program stays where it is, and ours goes beside it. Anything else
// that we did not outdo is kept under another name. Either way, the user is told.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <tuple>

#include "common/program.h"

namespace omegabound {

class GuardedOutput {
 public:
  struct Result {
    Program program;
    double omega;
  };
  // What the file at a path is worth. Fails if it is not of the kind that we write.
  using Inspector = std::function<Result(const std::string&)>;

  // Fails at once if the path cannot be written.
  GuardedOutput(std::string path, Inspector inspect);

  // Returns the path that it wrote to.
  std::string Save(const std::string& bytes, const Result& ours);

  // Called before anything is printed.
  std::function<void()> before_note = [] {};

 private:
  using Stamp = std::tuple<uint64_t, int64_t, int64_t, int64_t>;

  std::optional<Stamp> StampOfPath() const;
  std::string FreeName(const char* label) const;
  void LookAtPath(const Program& program);

  std::string path_;
  Inspector inspect_;
  std::optional<Stamp> seen_;    // Another run may replace the file while ours goes on.
  std::optional<double> rival_;  // Omega of the file at the path, unless we wrote it.
  std::string side_path_;
};

}  // namespace omegabound
