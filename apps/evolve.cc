#include "library/evolution/evolve.h"

#include "apps/cli/problem_flags.h"
#include "apps/cli/signals.h"
#include "apps/cli/summary.h"
#include "apps/evolve/cluster.h"
#include "common/io/printable.h"
#include "common/text/shell_word.h"
#include "common/work/threads.h"

namespace omegabound {
namespace {

struct Flags {
  explicit Flags(CommandLine& command_line) {
    AddProblemFlags(command_line, request.problem, request.choose_q);
    command_line.Text("--out DIR", "The folder to make, or to go on with (required)", out);
    command_line.Seconds("--time-limit S", "Stop after S seconds (default 600)", time_limit);
    command_line.Seconds("--child-time-limit S", "Fail a slower child (default 120; level 5, 1200)",
                         request.child_time_limit);
    command_line.Whole("--children N", "Stop after N more children", 0, INT64_MAX, children);
    command_line.Whole("--seed N", "The seed of the mutations (default 1)", 0, INT64_MAX, seed);
    command_line.Whole("--threads N", "Children at once, without mpirun (default: the cores)", 1,
                       kMostThreads, threads);
    command_line.Switch("--json", "Print one JSON object", json);
  }

  library::EvolutionRequest request;
  std::optional<std::string> out;
  std::optional<double> time_limit;
  std::optional<int64_t> children;
  std::optional<int64_t> seed;
  std::optional<int64_t> threads;
  bool json = false;
};

int Coordinate(const Flags& flags, const std::string& out, library::Workers& workers) {
  library::EvolutionRequest request = flags.request;
  request.folder = out;
  request.seed = flags.seed.value_or(request.seed);
  request.time_limit = flags.time_limit.value_or(request.time_limit);
  request.children = flags.children.value_or(request.children);
  std::optional<library::EvolutionResult> result;
  try {
    result = library::Evolve(request, workers, Note);
  } catch (const Stopped&) {  // NOLINT(bugprone-empty-catch): the folder has all that was done.
  }
  if (StopSignal() != 0) Note(absl::StrCat("stopped; to go on: evolve --out ", ShellWord(out)));
  if (!result || !result->best) {
    if (StopSignal() != 0) return ExitCodeAfterSignals();
    throw Failure(kRefused, absl::StrCat(out, ": no child is certified yet; allow more time with ",
                                         "--time-limit or --child-time-limit"));
  }
  const std::string path = Printable(result->certificate_path);
  if (flags.json) {
    Results() << ProvedJson(*result->best, std::nullopt)
                     .AddString("file", path)
                     .AddNumber("children", result->children)
                     .AddNumber("failed", result->failures)
                     .Text()
              << "\n";
  } else {
    Results() << ProvedSummary(*result->best, std::nullopt) << result->children << " children, "
              << result->failures << " of them failed. Certificate: " << path << "\n";
  }
  return ExitCodeAfterSignals();
}

int Run(const Flags& flags) {
  if (!flags.out || flags.out->empty()) Fail("--out DIR is required; see evolve --help");
  const std::unique_ptr<Cluster> cluster = Cluster::Join();
  CatchStopSignals();
  if (!cluster) {
    const auto count = static_cast<int>(flags.threads.value_or(UsableCores()));
    return Coordinate(flags, *flags.out, *library::MakeLocalWorkers(count));
  }
  if (cluster->IsCoordinator()) return Coordinate(flags, *flags.out, cluster->workers());
  cluster->Serve();
  return kExitDone;
}

}  // namespace
}  // namespace omegabound

int main(int argc, char** argv) {
  omegabound::CommandLine command_line(
      "evolve", "Evolve search recipes and their points, on this machine or under mpirun.",
      "Run again on the same DIR to go on.\n"
      "Exit codes: 0 done; 1 nothing is certified yet; 2 wrong usage, or a folder that\n"
      "cannot be used; 130 or 143 saved and stopped by SIGINT or SIGTERM.");
  omegabound::Flags flags(command_line);
  return command_line.Run(argc, argv, [&] { return omegabound::Run(flags); });
}
