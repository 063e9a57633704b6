#include "library/evolution/population.h"

#include <algorithm>
#include <map>

#include "common/io/json_writer.h"
#include "solution/json_real.h"

namespace omegabound::library {
namespace {

constexpr size_t kPopulationSize = 12;
constexpr int kMostOfOneFamily = 6;
// A second costs this much Omega, so that of two children that end alike the quicker wins.
constexpr double kCostPerSecond = 1e-10;
// Points of one family this close are taken for the same.
constexpr double kSamePoint = 1e-10;
constexpr double kChanceOfEachRank = 0.25;
constexpr double kChanceOfAnyMember = 0.2;

double OmegaWithTimeCost(const Child& child) {
  return child.omega + kCostPerSecond * child.seconds;
}

std::vector<Child> Survivors(std::vector<Child> candidates) {
  std::stable_sort(candidates.begin(), candidates.end(), [](const Child& a, const Child& b) {
    return OmegaWithTimeCost(a) < OmegaWithTimeCost(b);
  });
  std::vector<Child> survivors;
  std::map<std::string, int> count_of_family;
  for (Child& candidate : candidates) {
    const bool is_twin = std::any_of(survivors.begin(), survivors.end(), [&](const Child& other) {
      return other.family == candidate.family &&
             std::abs(other.omega - candidate.omega) < kSamePoint;
    });
    if (is_twin || survivors.size() == kPopulationSize) continue;
    if (++count_of_family[candidate.family] > kMostOfOneFamily) continue;
    survivors.push_back(std::move(candidate));
  }
  return survivors;
}

}  // namespace

std::string ChildText(const Child& child) {
  JsonObject json;
  json.AddNumber("id", child.id)
      .Add("parent", child.parent ? JsonNumber(*child.parent) : "null")
      .AddBoolean("afresh", child.afresh)
      .AddString("mutation", child.mutation)
      .AddString("status", !child.failure.empty() ? "failed"
                           : child.stopped        ? "stopped"
                                                  : "ok");
  if (child.failure.empty()) {
    json.AddNumber("omega", child.omega)
        .Add("certified", child.certified ? JsonString(ExactText(*child.certified)) : "null")
        .AddString("family", child.family);
  } else {
    json.AddString("failure", child.failure);
  }
  return json.AddNumber("seconds", child.seconds)
      .AddNumber("evaluations", child.evaluations)
      .AddNumber("bytes_sent", child.bytes_sent)
      .AddNumber("bytes_received", child.bytes_received)
      .AddBoolean("kept", child.kept)
      .AddNumber("seed", child.seed)
      .Add("recipe", RecipeText(child.recipe))
      .Text();
}

Child ReadChild(const Json& json) {
  const auto count = [&](const char* key) { return json[key].Whole(0, INT64_MAX - 1); };
  Child child;
  child.id = count("id");
  if (!json["parent"].IsNull()) child.parent = count("parent");
  child.afresh = json["afresh"].Boolean();
  child.mutation = std::string(json["mutation"].String());
  child.stopped = json["status"].String() == "stopped";
  if (json["status"].String() == "ok" || child.stopped) {
    child.omega = ReadReal(json["omega"]);
    if (!json["certified"].IsNull()) child.certified = json["certified"].Exact();
    child.family = std::string(json["family"].String());
  } else {
    child.failure = std::string(json["failure"].String());
  }
  child.seconds = ReadReal(json["seconds"]);
  child.evaluations = count("evaluations");
  child.bytes_sent = count("bytes_sent");
  child.bytes_received = count("bytes_received");
  child.kept = json["kept"].Boolean();
  child.seed = count("seed");
  child.recipe = ReadRecipe(json["recipe"]);
  return child;
}

bool Population::Admits(const Child& child) const {
  if (!child.failure.empty()) return false;
  Population next = *this;
  Child kept = child;
  kept.kept = true;
  next.Add(kept);
  const auto is_child = [&](const Child& member) { return member.id == child.id; };
  return next.IsBest(child.id) || std::any_of(next.members_.begin(), next.members_.end(), is_child);
}

void Population::Add(const Child& child) {
  if (!child.kept) return;
  UpdateBest(child);
  members_.push_back(child);
  members_ = Survivors(std::move(members_));
}

void Population::UpdateBest(const Child& child) {
  if (child.certified && (!best_ || child.certified < best_->certified)) best_ = child;
}

void Population::Forget(int64_t member) {
  std::erase_if(members_, [&](const Child& child) { return child.id == member; });
}

const Child& Population::PickParent(std::mt19937_64& random) const {
  const size_t rank = std::bernoulli_distribution(kChanceOfAnyMember)(random)
                          ? random()
                          : std::geometric_distribution<size_t>(kChanceOfEachRank)(random);
  return members_[rank % members_.size()];
}

}  // namespace omegabound::library
