// The one guard that every output goes through, so that nothing of worth is lost.
//
// A file at the path is replaced only if we wrote it and ours is at least as good. Anything else is
// kept under another name, or stays while ours goes beside it. Either way, the user is told.
#pragma once

#include <filesystem>
#include <functional>
#include <optional>
#include <string>
#include <tuple>

#include "common/failure.h"
#include "common/program.h"

namespace omegabound::library {

struct Score {
  Program program;
  double omega;
};

// What to do about a better result at the path.
enum class OnBetterFile {
  kStays,       // Ours goes beside it.
  kMovesAside,  // For callers that cannot learn of another path.
};

class GuardedOutput {
 public:
  // The score of the file at a path, or nothing if it can be made again from other files. Fails
  // if it is not of the kind that we write.
  using Inspector = std::function<std::optional<Score>(const std::string&)>;

  // Fails at once if the path cannot be written.
  GuardedOutput(std::string path, Inspector inspect, OnBetterFile on_better, Notify note);

  // Returns the path that it wrote to.
  std::string Save(const std::string& bytes, const std::optional<Score>& ours);
  // The same. If that fails, it writes wherever it can, and fails with a message that says where.
  std::string SaveOrRescue(const std::string& bytes, const std::optional<Score>& ours);

  const std::string& path() const { return path_; }

 private:
  using Stamp = std::tuple<uint64_t, int64_t, std::filesystem::file_time_type>;

  std::optional<Stamp> StampOfPath() const;
  void LookAtPath(const std::string& bytes, const std::optional<Score>& ours);
  void KeepAside(const char* what);
  std::string Rescue(const std::string& bytes) const;

  std::string path_;
  Inspector inspect_;
  OnBetterFile on_better_;
  Notify note_;
  std::optional<Stamp> seen_;          // Another run may replace the file while ours goes on.
  std::optional<double> omega_there_;  // Of the file at the path.
  std::string side_path_;
};

// A page or other text, with a last line by which we know that no one has changed it since.
std::string Sealed(const std::string& text, const char* comment_start, const char* comment_end);
// The Inspector for such text.
std::optional<Score> InspectSealed(const std::string& path);

// Fails if two of a run's files, each given with its flag, are one file.
void CheckDistinct(const std::vector<std::pair<std::string, std::string>>& flags_and_paths);

}  // namespace omegabound::library
