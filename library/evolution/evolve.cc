#include "library/evolution/evolve.h"

#include <chrono>
#include <thread>

#include "absl/strings/str_format.h"
#include "common/work/stopwatch.h"
#include "common/work/watch.h"
#include "library/evolution/folder.h"
#include "library/evolution/job.h"
#include "library/evolution/mutation.h"
#include "library/search.h"

namespace omegabound::library {
namespace {

constexpr std::chrono::milliseconds kPollInterval(5);
constexpr double kChanceAfresh = 0.2;
// A smaller gain is within what rounding costs.
constexpr double kLeastGain = 1e-11;
// If even the default recipe fails this often, so will the rest.
constexpr int kMostFailedFounders = 8;

class Coordinator {
 public:
  Coordinator(const EvolutionRequest& request, const Program& program, const Notify& note)
      : request_(request), program_(program), note_(note), folder_(request.folder, program, note) {}

  void Run(Workers& workers) {
    note_(absl::StrCat(ProgramText(program_), "; ", folder_.children(), " children so far; ",
                       workers.Idle(), " at once"));
    int64_t submitted = 0;
    int failed_founders = 0;
    const int64_t first_id = folder_.next_id();
    for (bool stopped = false;;) {
      if (!stopped && (PollStop() || failed_founders >= kMostFailedFounders)) {
        stopped = true;
        workers.Stop();
      }
      std::optional<Job> result;
      {
        const NoCancel scope;
        while (!stopped && workers.Idle() > 0 && submitted < request_.children) {
          workers.Submit(Pack(NextJob(first_id + submitted++)));
        }
        if (workers.Busy() == 0) return;
        if (const std::optional<std::string> bytes = workers.Poll()) {
          result = Unpack(*bytes);
          result->child.bytes_received = std::ssize(*bytes);
        }
      }
      if (!result) {
        std::this_thread::sleep_for(kPollInterval);
        continue;
      }
      VerifyResult(*result);
      folder_.Record(result->child, result->point, result->certificate);
      if (folder_.population().members().empty()) ++failed_founders;
      Show(result->child);
    }
  }

  EvolutionResult Result() {
    const std::string path = folder_.CertificatePath();
    const GracePeriod grace;
    if (!verdict_ && folder_.population().best()) {
      verdict_ = InFile(path, [&] { return verifier::Verify(Input::Open(path)); });
    }
    return {verdict_, path, folder_.children(), folder_.failures()};
  }

 private:
  Job NextJob(int64_t id) {
    std::seed_seq seeds = {request_.seed, request_.seed >> 32, id};
    std::mt19937_64 random(seeds);
    const Population& population = folder_.population();
    const std::optional<Child>& best = population.best();
    Job job;
    job.program = program_;
    job.time_limit = request_.child_time_limit.value_or(program_.level < 5 ? 120 : 1200);
    job.certify_below = best ? best->omega - kLeastGain : HUGE_VAL;
    job.child.id = id;
    job.child.seed = static_cast<int64_t>(random() >> 33);
    while (!population.members().empty()) {
      const Child parent = population.PickParent(random);
      const bool afresh = std::bernoulli_distribution(kChanceAfresh)(random);
      const std::optional<std::string> point = afresh ? "" : folder_.PointOf(parent);
      if (!point) continue;
      // A recipe that refines a point lacks the hot stages that a fresh start needs.
      const Recipe recipe =
          afresh && !parent.afresh ? DefaultRecipe(program_, false) : parent.recipe;
      Mutant mutant = Mutate(recipe, program_, afresh, random);
      job.child.parent = parent.id;
      job.child.afresh = afresh;
      job.child.mutation = std::move(mutant.description);
      job.child.recipe = std::move(mutant.recipe);
      job.point = *point;
      return job;
    }
    job.child.mutation = "founder";
    job.child.recipe = DefaultRecipe(program_, false);
    return job;
  }

  // The coordinator takes no worker's word for a bound.
  void VerifyResult(Job& result) {
    Child& child = result.child;
    child.certified.reset();
    const std::optional<Child>& best = folder_.population().best();
    if (result.certificate.empty() || (best && child.omega >= best->omega)) return;
    try {
      const GracePeriod grace;
      const verifier::Verdict verdict = verifier::Verify(Input::FromBytes(result.certificate));
      if (!SameProblem(verdict.program, program_)) Fail("it is for another program");
      child.certified = verdict.omega;
      if (!best || child.certified < best->certified) verdict_ = verdict;
    } catch (const Failure& failure) {
      child.failure = absl::StrCat("its certificate was refused: ", failure.what());
    } catch (const Stopped&) {
      child.stopped = true;
    }
  }

  void Show(const Child& child) const {
    const std::optional<Child>& best = folder_.population().best();
    const std::string outcome =
        absl::StrFormat("%sΩ %.10f", child.stopped ? "stopped at " : "", child.omega);
    note_(
        absl::StrFormat("child %d (%s): %s in %.1f s; best %s", child.id, child.mutation,
                        child.failure.empty() ? outcome : child.failure, child.seconds,
                        best && best->certified ? DecimalAbove(*best->certified, 10) : "none yet"));
  }

  const EvolutionRequest& request_;
  Program program_;
  const Notify& note_;
  EvolutionFolder folder_;
  std::optional<verifier::Verdict> verdict_;  // Of the best child, if this run has verified it.
};

}  // namespace

EvolutionResult Evolve(const EvolutionRequest& request, Workers& workers, const Notify& note) {
  const Stopwatch clock;
  const Program earlier = EvolutionFolder::ProgramAt(request.folder).value_or(Program{});
  const Program program = [&] {
    const Deadline deadline(request.time_limit - clock.Seconds());
    return ChooseProgram(request.problem, request.choose_q, earlier, note);
  }();
  // The time limit cuts short neither the opening of the folder nor the check of the result.
  Coordinator coordinator(request, program, note);
  {
    const Deadline deadline(request.time_limit - clock.Seconds());
    coordinator.Run(workers);
  }
  return coordinator.Result();
}

}  // namespace omegabound::library
