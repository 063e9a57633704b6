// Searches for points and certifies them. Link omegabound::optimizer.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "omegabound/verifier.h"

namespace omegabound {

struct Problem {
  int level = 4;
  int64_t q = 5;
  std::string k = "1";                // A decimal or a fraction.
  std::string extraction = "levels";  // The theorem, as `optimize --extraction` names it.
};

// A feasible point in floating point. It never changes, and is cheap to copy.
class Point {
 public:
  // Where a search of `problem` starts.
  static absl::StatusOr<Point> Start(const Problem& problem);
  // A solution, a certificate or, given q, a MATLAB, NumPy or text file.
  static absl::StatusOr<Point> Load(const std::string& path, std::optional<int64_t> q = {});

  // Replaces the file atomically. *.zst is compressed; *.mat, *.npz and *.npz.xz are exports.
  // Unless the old file held a point that is no better, it is kept as NAME.previous.*.
  absl::Status Save(const std::string& path) const;

  Problem problem() const;

  // Unconstrained coordinates. Their order is the same for all points that WithLogits makes from
  // this one, and is otherwise unspecified; a few are padding, with a gradient of 0.
  std::vector<double> Logits() const;
  absl::StatusOr<Point> WithLogits(const std::vector<double>& logits) const;

 private:
  friend struct PointAccess;
  struct Data;

  explicit Point(std::shared_ptr<const Data> data) : data_(std::move(data)) {}

  std::shared_ptr<const Data> data_;
};

// In floating point, and so no proof.
struct Evaluation {
  double omega = 0;
  double e_total = 0;  // In bits.
  double m_total = 0;
  std::vector<double> gradient;  // Of omega in Logits(); at a tie, along one of the least branches.
};

absl::StatusOr<Evaluation> Evaluate(const Point& point);

// Evaluate for a descent of your own: it is built once, and each call costs what one costs Search.
// Copies share one workspace, which only one thread may use at a time.
class Objective {
 public:
  static absl::StatusOr<Objective> Of(const Point& point, int threads = 0);

  // Those of the point. Their order is this object's own, and not that of Point::Logits.
  const std::vector<double>& logits() const;

  absl::StatusOr<Evaluation> Evaluate(const std::vector<double>& logits);
  absl::StatusOr<Point> PointAt(const std::vector<double>& logits) const;

 private:
  struct Data;

  explicit Objective(std::shared_ptr<Data> data) : data_(std::move(data)) {}

  std::shared_ptr<Data> data_;
};

struct Progress {
  int stage = 0;  // From 1.
  int stages = 0;
  double omega = 0;  // The best so far.
  double seconds = 0;
};

struct SearchOptions {
  std::string recipe;  // A built-in recipe's name, or a file. Empty for the default.
  int64_t seed = 1;
  int threads = 0;  // 0 for the default.
  std::string backend = "auto";
  std::optional<double> time_limit;  // In seconds.
  std::optional<double> target;
  // Called after every step. Returning false ends the search.
  std::function<bool(const Progress&)> on_progress;
};

// The best point found, which is never worse than `start`.
absl::StatusOr<Point> Search(const Point& start, const SearchOptions& options = {});

// The bytes of a compressed certificate, for VerifyBytes or for a file.
absl::StatusOr<std::string> Certify(const Point& point);

}  // namespace omegabound
