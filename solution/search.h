// What a search is asked, what it tells on the way, and what it returns. The optimizer and the
// library use these structs as they are, and each front translates them for its own users.
#pragma once

#include <cstdint>
#include <exception>
#include <functional>
#include <optional>
#include <string>

#include "common/failure.h"
#include "common/math/parts.h"
#include "solution/problem_request.h"
#include "solution/solution.h"

namespace omegabound {

struct SearchRequest {
  ProblemRequest problem;
  bool choose_q = false;  // By a search of the problem for each of a few q.
  // At most one of these two. With neither, the recipe says where to start.
  std::optional<std::string> from;  // A file.
  std::optional<Solution> start;
  std::optional<std::string> recipe;       // A built-in one's name, or a file.
  std::optional<std::string> recipe_text;  // In its place: what such a file would hold.
  std::optional<int64_t> seed;
  int threads = 0;  // 0 for the default.
  std::string backend = "auto";
  std::optional<double> time_limit;  // In seconds, for all phases together.
  std::optional<double> target;      // The search ends once Omega is at most this.
};

struct SearchProgress {
  int stage = 0;  // From 1.
  int stages = 0;
  double omega = 0;  // The best so far.
  double seconds = 0;
};

// A listener is only told things. A search is stopped as all long work is: see
// common/work/watch.h.
struct SearchListener {
  Notify note = [](const std::string& /*note*/) {};
  // Once, with a line on what is about to be searched, and how.
  Notify on_plan = note;
  // After every step. Like a heartbeat, it may throw Stopped.
  std::function<void(const SearchProgress&)> on_step;
  // At the start and then every few seconds, with the best point and its Omega.
  std::function<void(const Solution&, double)> on_checkpoint;
};

enum class Ending {
  kFinished,   // The recipe ran to its end.
  kTarget,     // Omega reached the request's target.
  kTimeLimit,  // A Deadline passed.
  kStopped,    // The front asked for it, as on a signal.
  kDiverged,   // The objective was no longer finite.
  kFailed,     // An exception, such as for lack of memory.
};

struct SearchSummary {
  Solution best;     // Its `search` holds the record of the run.
  FloatBound bound;  // Of `best`. With kFailed it has Omega alone, and no parts.
  Ending ending = Ending::kFinished;
  // With kFailed. It is the caller's to throw, once `best` is safe.
  std::exception_ptr failure = {};
  std::string backend = {};  // The name of the device that the search ended on.
  int64_t evaluations = 0;
  double seconds = 0;
};

}  // namespace omegabound
