#include "optimizer/search/record.h"

#include "common/io/json_writer.h"
#include "solution/json_real.h"

namespace omegabound {
namespace {

SearchRecord Read(const Json& json) {
  SearchRecord record;
  record.recipe = ReadRecipe(json["recipe"]);
  record.seed = json["seed"].Whole(0, INT64_MAX);
  record.stages_done = static_cast<int>(
      json["stages_done"].Whole(0, static_cast<int64_t>(record.recipe.stages.size())));
  for (const Json& minimum : json["multipliers"].List()) {
    std::vector<double>& weights = record.multipliers[std::string(minimum["minimum"].String())];
    for (const Json& weight : minimum["weights"].List()) weights.push_back(ReadReal(weight));
    Normalize(weights);
  }
  for (const Json& sample : json["curve"].List()) {
    const std::vector<Json> pair = sample.List();
    if (pair.size() != 2) sample.Malformed("expected seconds and Omega");
    record.curve.push_back({ReadReal(pair[0]), ReadReal(pair[1])});
  }
  return record;
}

}  // namespace

std::string RecordText(const SearchRecord& record) {
  const auto multiplier_text = [](const auto& named) {
    return JsonObject()
        .AddString("minimum", named.first)
        .Add("weights", JsonNumbers(named.second))
        .Text();
  };
  return JsonObject()
      .Add("recipe", RecipeText(record.recipe))
      .AddNumber("seed", Integer(record.seed))
      .AddNumber("stages_done", record.stages_done)
      .Add("multipliers", JsonList(record.multipliers, multiplier_text))
      .Add("curve", JsonList(record.curve, JsonNumbers<std::array<double, 2>>))
      .Text();
}

std::optional<SearchRecord> ReadRecord(const Solution& solution) {
  if (solution.search.empty()) return std::nullopt;
  try {
    return Read(JsonDocument::Parse(solution.search).root());
  } catch (const Failure&) {
    return std::nullopt;
  }
}

}  // namespace omegabound
