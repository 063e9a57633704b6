#include <iostream>

#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "apps/cli/guarded_output.h"
#include "apps/cli/problem_flags.h"
#include "apps/cli/progress.h"
#include "apps/cli/signals.h"
#include "apps/cli/summary.h"
#include "common/io/output.h"
#include "common/io/printable.h"
#include "common/threads.h"
#include "optimizer/files/matlab.h"
#include "optimizer/files/point_file.h"
#include "optimizer/objective/evaluate.h"
#include "optimizer/search/backend.h"

namespace omegabound {
namespace {

constexpr const char* kDefaultOutput = "solution.json";
constexpr std::array<const char*, 5> kEndingNames = {"finished", "target", "time limit", "signal",
                                                     "diverged"};

struct Flags {
  explicit Flags(CommandLine& command_line) : problem(command_line) {
    command_line.Whole("--seed N", "The seed of the starting noise (default 1)", 0, INT64_MAX,
                       seed);
    command_line.Whole("--threads N", "CPU threads (default: the cores, up to 8)", 1, kMostThreads,
                       threads);
    command_line.Custom("--backend B", "auto (default), cpu, scalar or cuda",
                        [this](const std::string& name) { backend = BackendNamed(name); });
    command_line.Custom("--recipe NAME|FILE",
                        absl::StrCat("A file, or ", absl::StrJoin(BuiltInRecipeNames(), ", ")),
                        [this](const std::string& name) { recipe = LoadRecipe(name); });
    command_line.Text("--from FILE", "Start at a solution, a certificate or a MATLAB file", from);
    command_line.Seconds("--time-limit S", "Stop after S seconds", time_limit);
    command_line.Exact("--target X", "Stop once Omega is at most X", target);
    command_line.Text("--out FILE", "Where to write (default solution.json); *.zst is compressed",
                      out);
    command_line.Switch("--evaluate", "Take no step; with --out, convert (*.mat for MATLAB)",
                        evaluate);
    command_line.Switch("--json", "Print one JSON object", json);
  }

  ProblemFlags problem;
  std::optional<int64_t> seed;
  std::optional<int64_t> threads;
  Backend backend = Backend::kAuto;
  std::optional<Recipe> recipe;
  std::optional<std::string> from;
  std::optional<double> time_limit;
  std::optional<Rational> target;
  std::optional<std::string> out;
  bool evaluate = false;
  bool json = false;
};

struct Setup {
  std::unique_ptr<Device> device;
  Solution start;
  SearchRecord plan;
};

Setup SetUp(const Flags& flags) {
  Setup setup;
  if (flags.from) {
    Solution given = LoadPoint(*flags.from, flags.problem.q()).solution;
    const Program own = given.program;
    const ProblemRequest request = flags.problem.Resolve(own.k);
    setup.start =
        InFile(DisplayName(*flags.from), [&] { return Adapted(std::move(given), request); });
    if (!SameProblem(own, setup.start.program)) {
      Note(absl::StrCat(DisplayName(*flags.from), " is for ", ProgramText(own), "; taking it to ",
                        ProgramText(setup.start.program)));
    }
    setup.plan = PlanFrom(setup.start, flags.recipe, flags.seed);
  } else {
    setup.start.program = RequestedProgram(flags.problem.Resolve());
    setup.plan.recipe = flags.recipe ? *flags.recipe : DefaultRecipe(setup.start.program, false);
    setup.plan.seed = flags.seed.value_or(setup.plan.seed);
  }
  const Program program = setup.start.program;
  setup.device = OpenDevice(flags.backend, static_cast<int>(flags.threads.value_or(0)), program);
  if (!flags.from) setup.start = FreshPoint(*setup.device, program, setup.plan);
  return setup;
}

FloatBound BoundAt(Device& device, const Solution& point, const Flags& flags) {
  FloatBound bound = EvaluateOn(device, point);
  if (!std::isfinite(bound.omega))
    Fail(DisplayName(flags.from.value_or("the start")), ": ", kNoMatrixSize);
  return bound;
}

int Evaluate(const Flags& flags, Setup& setup, std::optional<GuardedOutput>& output) {
  const Program program = setup.start.program;
  const FloatBound bound = BoundAt(*setup.device, setup.start, flags);
  JsonObject json = FloatJson(program, bound.omega, bound.parts);
  std::string summary = FloatSummary(program, bound.omega, bound.parts);
  if (output && flags.out) {
    double omega = bound.omega;
    if (FormatForName(*flags.out) == PointFormat::kMatlab) {
      const Solution fitted = InFile(*flags.out, [&] { return FitToParameters(setup.start); });
      omega = EvaluateOn(*setup.device, fitted).omega;
    }
    if (std::abs(omega - bound.omega) > 1e-12) {
      Note(
          absl::StrFormat("%s: the MATLAB layout gives a level-2 word and its reversal one mass, "
                          "and this point does not; the file holds their mean, with Ω = %.12f",
                          *flags.out, omega));
    }
    const std::string path = output->Save(PointBytes(setup.start, *flags.out), {program, omega});
    json.AddString("file", Printable(path));
    absl::StrAppend(&summary, "Written: ", Printable(path), "\n");
  }
  std::cout << (flags.json ? json.Text() + "\n" : summary);
  return kExitDone;
}

int Search(const Flags& flags, Setup& setup, GuardedOutput& output) {
  const std::string out = flags.out.value_or(kDefaultOutput);
  const Recipe& recipe = setup.plan.recipe;
  Note(absl::StrCat(setup.plan.stages_done > 0
                        ? absl::StrCat("resuming at stage ", setup.plan.stages_done + 1, ": ")
                        : "",
                    ProgramText(setup.start.program), "; recipe ",
                    recipe.name.empty() ? "from a file" : recipe.name, ", seed ", setup.plan.seed,
                    "; ", setup.device->Name()));
  ProgressLine progress;
  output.before_note = [&] { progress.Clear(); };
  SearchControl control;
  control.time_limit = flags.time_limit.value_or(control.time_limit);
  if (flags.target) control.target = std::clamp<Rational>(*flags.target, 0, INT64_MAX).get_d();
  control.on_step = [&](const SearchStatus& status) {
    progress.Show(status);
    return StopSignal() == 0;
  };
  control.on_checkpoint = [&](const Solution& best, double omega) {
    if (IsStream(out)) return;
    try {
      output.Save(PointBytes(best, out), {best.program, omega});
    } catch (const Failure& failure) {  // The disk may have room again by the end.
      progress.Clear();
      Note(absl::StrCat(failure.what(), "; the search goes on"));
    }
  };
  const SearchSummary run = RunSearch(*setup.device, std::move(setup.start), setup.plan, control);
  progress.Clear();

  const Program& program = run.best.program;
  const FloatBound bound = BoundAt(*setup.device, run.best, flags);
  const std::string path = output.Save(PointBytes(run.best, out), {program, bound.omega});
  const char* ending = kEndingNames.at(static_cast<size_t>(run.ending));
  if (run.ending == Ending::kStopped || run.ending == Ending::kTimeLimit) {
    Note(absl::StrCat("stopped by a ", ending, "; to go on: optimize --from ", ShellWord(path),
                      " --out ", ShellWord(path)));
  }
  if (run.ending == Ending::kDiverged) Note("the search diverged; its best point is saved");
  if (flags.target && bound.omega > control.target) Note("the target was not reached");
  if (flags.json) {
    std::cout << FloatJson(program, bound.omega, bound.parts)
                     .AddString("file", Printable(path))
                     .AddString("ending", ending)
                     .AddString("backend", setup.device->Name())
                     .AddNumber("evaluations", run.evaluations)
                     .AddNumber("seconds", run.seconds)
                     .Text()
              << "\n";
  } else {
    std::cout << FloatSummary(program, bound.omega, bound.parts)
              << absl::StrFormat("%d evaluations in %.1f s. To prove the bound: certify %s\n",
                                 run.evaluations, run.seconds, Printable(ShellWord(path)));
  }
  return ExitCodeAfterSignals();
}

int Optimize(const Flags& flags) {
  if (!flags.evaluate && FormatForName(flags.out.value_or("")) == PointFormat::kMatlab) {
    Fail("a search writes JSON; convert it afterwards with --from FILE --evaluate --out FILE.mat");
  }
  std::optional<int64_t> q;
  const std::string out = flags.out.value_or(kDefaultOutput);
  std::optional<GuardedOutput> output;
  if (flags.out || !flags.evaluate) {
    output.emplace(out, [&](const std::string& path) {
      const PointFile found = LoadPoint(path, q);
      if (found.format != FormatForName(out)) Fail("is another kind of file");
      return GuardedOutput::Result{found.solution.program, EvaluateSolution(found.solution).omega};
    });
  }
  if (!flags.evaluate) CatchStopSignals();
  Setup setup = SetUp(flags);
  q = setup.start.program.q;
  return flags.evaluate || !output ? Evaluate(flags, setup, output) : Search(flags, setup, *output);
}

}  // namespace
}  // namespace omegabound

int main(int argc, char** argv) {
  omegabound::CommandLine command_line(
      "optimize", "Search for a low bound on omega, in floating point. certify then proves it.",
      "The best point is saved every few seconds; --from that file resumes the search.\n"
      "Exit codes: 0 done; 2 wrong usage, or a file that cannot be read or written;\n"
      "130 or 143 saved and stopped by SIGINT or SIGTERM.");
  omegabound::Flags flags(command_line);
  return command_line.Run(argc, argv, [&] { return omegabound::Optimize(flags); });
}
