#include "optimizer/evolution/evolve.h"

#include <chrono>
#include <thread>

#include "common/stopwatch.h"
#include "optimizer/evolution/mutation.h"

namespace omegabound {
namespace {

constexpr std::chrono::milliseconds kPollInterval(5);
constexpr double kChanceAfresh = 0.2;
// A smaller gain is within what rounding costs.
constexpr double kLeastGain = 1e-11;
// If even the default recipe fails this often, so will the rest.
constexpr int kMostFailedFounders = 8;

Parcel Breed(const EvolutionFolder& folder, int64_t id, const EvolutionOptions& options) {
  std::seed_seq seeds = {options.seed, options.seed >> 32, id};
  std::mt19937_64 random(seeds);
  const Population& population = folder.population();
  Parcel job;
  job.program = options.program;
  job.time_limit = options.child_time_limit;
  job.certify_below = population.best() ? population.best()->omega - kLeastGain : HUGE_VAL;
  job.child.id = id;
  job.child.seed = static_cast<int64_t>(random() >> 33);
  if (population.members().empty()) {
    job.child.mutation = "founder";
    job.child.recipe = DefaultRecipe(options.program, false);
    return job;
  }
  const Child& parent = population.PickParent(random);
  const bool afresh = std::bernoulli_distribution(kChanceAfresh)(random);
  // A recipe that refines a point lacks the hot stages that a fresh start needs.
  const Recipe recipe =
      afresh && !parent.afresh ? DefaultRecipe(options.program, false) : parent.recipe;
  Mutant mutant = Mutate(recipe, options.program, afresh, random);
  job.child.parent = parent.id;
  job.child.afresh = afresh;
  job.child.mutation = std::move(mutant.description);
  job.child.recipe = std::move(mutant.recipe);
  if (!afresh) job.point = folder.PointOf(parent);
  return job;
}

// The coordinator takes no worker's word for a bound.
void Judge(Parcel& result, const EvolutionFolder& folder, const Prover& prover,
           const Program& program) {
  Child& child = result.child;
  child.certified.reset();
  const std::optional<Child>& best = folder.population().best();
  if (result.certificate.empty() || (best && child.omega >= best->omega)) return;
  try {
    child.certified = prover.verify(result.certificate, program);
  } catch (const Failure& failure) {
    child.failure = absl::StrCat("its certificate was refused: ", failure.what());
  }
}

}  // namespace

void Evolve(EvolutionFolder& folder, Workers& workers, const Prover& prover,
            const EvolutionOptions& options) {
  const Stopwatch stopwatch;
  int64_t submitted = 0;
  int failed_founders = 0;
  const int64_t first_id = folder.next_id();
  for (bool stopped = false;;) {
    if (!stopped && (stopwatch.Seconds() >= options.time_limit || !options.keep_going() ||
                     failed_founders >= kMostFailedFounders)) {
      stopped = true;
      workers.Stop();
    }
    while (!stopped && workers.Idle() > 0 && submitted < options.children) {
      workers.Submit(Pack(Breed(folder, first_id + submitted++, options)));
    }
    if (workers.Busy() == 0) return;
    const std::optional<std::string> bytes = workers.Poll();
    if (!bytes) {
      std::this_thread::sleep_for(kPollInterval);
      continue;
    }
    Parcel result = Unpack(*bytes);
    result.child.bytes_received = static_cast<int64_t>(bytes->size());
    Judge(result, folder, prover, options.program);
    folder.Record(result.child, result.point, result.certificate);
    if (folder.population().members().empty()) ++failed_founders;
    options.on_child(result.child);
  }
}

}  // namespace omegabound
