// Who may be a parent: the best children so far, with room kept for different kinds of point.
#pragma once

#include <cstdint>
#include <optional>
#include <random>
#include <string>
#include <vector>

#include "common/io/json.h"
#include "optimizer/search/recipe.h"

namespace omegabound::library {

// One line of the lineage.
struct Child {
  int64_t id = 0;
  std::optional<int64_t> parent;
  bool afresh = true;
  std::string mutation;
  Recipe recipe;
  int64_t seed = 0;

  std::string failure;   // Empty unless it diverged, overran or could not be run.
  bool stopped = false;  // Before its end. Its point may still be kept.
  double omega = 0;      // In floating point.
  std::optional<Rational> certified;
  std::string family;  // The axes and words of its point.
  double seconds = 0;
  int64_t evaluations = 0;
  int64_t bytes_sent = 0;
  int64_t bytes_received = 0;
  bool kept = false;  // Whether its point was saved.
};

std::string ChildText(const Child& child);
Child ReadChild(const Json& json);

// A function of the children in their order alone, so that replaying the lineage restores it.
class Population {
 public:
  bool Admits(const Child& child) const;
  void Add(const Child& child);
  // Makes it the best, if it is certified and no other is better.
  void UpdateBest(const Child& child);
  // For files that have gone missing.
  void Forget(int64_t member);
  void ForgetBest() { best_.reset(); }

  const Child& PickParent(std::mt19937_64& random) const;

  bool IsBest(int64_t id) const { return best_ && best_->id == id; }
  // Best score first.
  const std::vector<Child>& members() const { return members_; }
  // Of the certified children alone.
  const std::optional<Child>& best() const { return best_; }

 private:
  std::vector<Child> members_;
  std::optional<Child> best_;
};

}  // namespace omegabound::library
