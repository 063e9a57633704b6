#include "optimizer/evolution/evolve.h"

#include <iostream>

#include "absl/strings/str_format.h"
#include "apps/cli/problem_flags.h"
#include "apps/cli/signals.h"
#include "apps/cli/summary.h"
#include "apps/evolve/cluster.h"
#include "common/io/printable.h"
#include "common/threads.h"
#include "library/certification.h"

namespace omegabound {
namespace {

constexpr double kDefaultTimeLimit = 600;

struct Flags {
  explicit Flags(CommandLine& command_line) : problem(command_line) {
    command_line.Text("--out DIR", "The folder to make, or to go on with (required)", out);
    command_line.Seconds("--time-limit S", "Stop after S seconds (default 600)", time_limit);
    command_line.Seconds("--child-time-limit S", "Fail a slower child (default 120; level 5, 1200)",
                         child_time_limit);
    command_line.Whole("--children N", "Stop after N more children", 0, INT64_MAX, children);
    command_line.Whole("--seed N", "The seed of the mutations (default 1)", 0, INT64_MAX, seed);
    command_line.Whole("--threads N", "Children at once, without mpirun (default: the cores)", 1,
                       kMostThreads, threads);
    command_line.Switch("--json", "Print one JSON object", json);
  }

  ProblemFlags problem;
  std::optional<std::string> out;
  std::optional<double> time_limit;
  std::optional<double> child_time_limit;
  std::optional<int64_t> children;
  std::optional<int64_t> seed;
  std::optional<int64_t> threads;
  bool json = false;
};

// What the flags leave open is as the folder has it.
Program ProgramFor(const Flags& flags, const std::string& out) {
  const Program earlier = EvolutionFolder::ProgramAt(out).value_or(Program{});
  const ProblemRequest asked = flags.problem.Resolve(earlier.k);
  return RequestedProgram({asked.level.value_or(earlier.level), asked.q.value_or(earlier.q),
                           asked.k.value_or(earlier.k),
                           asked.extraction.value_or(earlier.extraction)});
}

void ShowChild(const Child& child, const Population& population) {
  const std::optional<Child>& best = population.best();
  Note(absl::StrFormat(
      "child %d (%s): %s in %.1f s; best %s", child.id, child.mutation,
      child.failure.empty() ? absl::StrFormat("Ω %.10f", child.omega) : child.failure,
      child.seconds, best && best->certified ? DecimalAbove(*best->certified, 10) : "none yet"));
}

int Coordinate(const Flags& flags, const std::string& out, Workers& workers) {
  EvolutionOptions options;
  options.program = ProgramFor(flags, out);
  EvolutionFolder folder(out, options.program);
  options.seed = flags.seed.value_or(options.seed);
  options.time_limit = flags.time_limit.value_or(kDefaultTimeLimit);
  options.child_time_limit =
      flags.child_time_limit.value_or(options.program.level < 5 ? 120 : 1200);
  options.children = flags.children.value_or(options.children);
  options.keep_going = [] { return StopSignal() == 0; };
  options.on_child = [&](const Child& child) { ShowChild(child, folder.population()); };
  Note(absl::StrCat(ProgramText(options.program), "; ", folder.children(), " children so far; ",
                    workers.Idle(), " at once"));
  Evolve(folder, workers, MakeProver(), options);

  if (StopSignal() != 0) Note(absl::StrCat("stopped; to go on: evolve --out ", ShellWord(out)));
  if (!folder.population().best()) {
    throw Failure(kRefused, absl::StrCat(out, ": no child is certified yet; allow more time with ",
                                         "--time-limit or --child-time-limit"));
  }
  const std::string path = folder.CertificatePath();
  const verifier::Verdict verdict =
      InFile(path, [&] { return verifier::Verify(Input::Open(path)); });
  if (flags.json) {
    std::cout << ProvedJson(verdict, std::nullopt)
                     .AddString("file", Printable(path))
                     .AddNumber("children", folder.children())
                     .AddNumber("failed", folder.failures())
                     .Text()
              << "\n";
  } else {
    std::cout << ProvedSummary(verdict, std::nullopt) << folder.children() << " children, "
              << folder.failures() << " of them failed. Certificate: " << Printable(path) << "\n";
  }
  return ExitCodeAfterSignals();
}

int Run(const Flags& flags) {
  if (!flags.out || flags.out->empty()) Fail("--out DIR is required; see evolve --help");
  const std::unique_ptr<Cluster> cluster = Cluster::Join();
  CatchStopSignals();
  if (!cluster) {
    const int64_t cores = UsableCores();
    return Coordinate(
        flags, *flags.out,
        *MakeLocalWorkers(static_cast<int>(flags.threads.value_or(cores)), MakeProver()));
  }
  if (cluster->IsCoordinator()) return Coordinate(flags, *flags.out, cluster->workers());
  cluster->Serve(MakeProver());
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
