// From what a user asks for to the best point that a search finds.
#pragma once

#include <exception>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "common/failure.h"
#include "common/math/parts.h"
#include "solution/problem_request.h"
#include "solution/solution.h"

namespace omegabound::library {

struct SearchRequest {
  ProblemRequest problem;
  bool choose_q = false;  // By quick searches at level 3.
  // At most one of these two. With neither, the recipe says where to start.
  std::optional<std::string> from;
  std::optional<Solution> start;
  std::optional<std::string> recipe;  // A built-in one's name, or a file.
  std::optional<int64_t> seed;
  int threads = 0;  // 0 for the default.
  std::string backend = "auto";
  std::optional<double> time_limit;  // In seconds, for all phases together.
  std::optional<double> target;
};

struct SearchProgress {
  int stage;  // From 1.
  int stages;
  double omega;  // The best so far.
  double seconds;
};

struct SearchListener {
  Notify note = [](const std::string& /*note*/) {};
  // Once, with a line on what is about to be searched, and how.
  Notify on_plan = note;
  // After every step. Returning false stops the search, and so does a Watch.
  std::function<bool(const SearchProgress&)> on_step;
  // At the start and then every few seconds, with the best point and its Omega.
  std::function<void(const Solution&, double)> on_checkpoint;
};

struct SearchResult {
  Solution best;
  FloatBound bound;  // Without its parts if there was a failure.
  // What ended the search early. It is the caller's to throw, once the point is safe.
  std::exception_ptr failure = {};
  std::string ending = {};  // As in the JSON of `optimize`.
  std::string backend = {};
  int64_t evaluations = 0;
  double seconds = 0;
};

// If it is stopped before it has any point, it throws Stopped, or fails for a time limit.
SearchResult Search(SearchRequest request, const SearchListener& listener);

// The point at which Search would start.
SearchResult EvaluateStart(SearchRequest request, const Notify& note);

// With the most symmetry that fits. What `request` leaves open is as in `otherwise`.
Program ChooseProgram(ProblemRequest request, bool choose_q, const Program& otherwise,
                      const Notify& note);

// The power of the classical laser method's point.
Solution ClassicalStart(const ProblemRequest& request);

// Fails if M_total is 0.
FloatBound Evaluate(const Solution& point);

std::vector<std::string> RecipeNames();

}  // namespace omegabound::library
