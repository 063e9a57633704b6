#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "apps/cli/problem_flags.h"
#include "apps/cli/signals.h"
#include "apps/cli/summary.h"
#include "common/io/output.h"
#include "common/io/printable.h"
#include "common/text/shell_word.h"
#include "common/work/threads.h"
#include "library/export.h"
#include "library/save.h"
#include "library/search.h"

namespace omegabound {
namespace {

constexpr const char* kDefaultOutput = "solution.json";

struct Flags {
  explicit Flags(CommandLine& command_line) {
    AddProblemFlags(command_line, request.problem, request.choose_q);
    command_line.Whole("--seed N", "The seed of the starting noise (default 1)", 0, INT64_MAX,
                       request.seed);
    command_line.Whole("--threads N", "CPU threads (default: the cores, up to 8)", 1, kMostThreads,
                       threads);
    command_line.Custom("--backend B", "auto (default), cpu, scalar or cuda",
                        [this](const std::string& name) { request.backend = name; });
    command_line.Text("--recipe NAME|FILE",
                      absl::StrCat("A file, or ", absl::StrJoin(library::RecipeNames(), ", ")),
                      request.recipe);
    command_line.Text("--from FILE",
                      "Start at a solution, a certificate, or a MATLAB, NumPy or text file",
                      request.from);
    command_line.Seconds("--time-limit S", "Stop after S seconds", request.time_limit);
    command_line.Custom(
        "--target X", "Stop once Omega is at most X", [this](const std::string& text) {
          request.target = std::clamp<Rational>(ParseRational(text), 0, INT64_MAX).get_d();
        });
    command_line.Text(
        "--out FILE",
        "Where to write (default solution.json); *.zst is compressed, - is standard output", out);
    command_line.Switch("--evaluate", "Take no step; with --out, convert (*.mat, *.npz, *.npz.xz)",
                        evaluate);
    command_line.Switch("--json", "Print one JSON object", json);
  }

  SearchRequest request;
  std::optional<int64_t> threads;
  std::optional<std::string> out;
  bool evaluate = false;
  bool json = false;
};

int Evaluate(const Flags& flags) {
  std::optional<library::PointOutput> output;
  if (flags.out) output.emplace(*flags.out, library::OnBetterFile::kStays, Note);
  const SearchSummary start = library::EvaluateStart(flags.request, Note);
  JsonObject json = FloatJson(start.best.program, start.bound);
  std::string summary = FloatSummary(start.best.program, start.bound);
  if (output) {
    const std::string path = Printable(output->Save(start.best, start.bound.omega));
    json.AddString("file", path);
    absl::StrAppend(&summary, "Written: ", path, "\n");
  }
  Results() << (flags.json ? json.Text() + "\n" : summary);
  return kExitDone;
}

SearchListener ListenerFor(library::PointOutput& output) {
  SearchListener listener;
  listener.note = listener.on_plan = Note;
  listener.on_step = [stage = 0](const SearchProgress& now) mutable {
    ShowProgress(absl::StrFormat("stage %d/%d  Ω %.9f  %.1f s", now.stage, now.stages, now.omega,
                                 now.seconds),
                 std::exchange(stage, now.stage) != now.stage);
  };
  listener.on_checkpoint = [&output](const Solution& best, double omega) {
    output.Checkpoint(best, omega);
  };
  return listener;
}

// The value of "ending" in the JSON.
const char* EndingName(Ending ending) {
  switch (ending) {
    case Ending::kFinished:
      return "finished";
    case Ending::kTarget:
      return "target";
    case Ending::kTimeLimit:
      return "time limit";
    case Ending::kStopped:
      return "signal";  // Nothing else makes this program ask for a stop.
    case Ending::kDiverged:
      return "diverged";
    case Ending::kFailed:
      break;
  }
  return "failed";
}

void NoteEnding(const Flags& flags, const SearchSummary& run, const std::string& path) {
  if (run.ending == Ending::kStopped || run.ending == Ending::kTimeLimit) {
    Note(absl::StrCat("stopped by a ", EndingName(run.ending),
                      IsStream(path) ? ""
                                     : absl::StrCat("; to go on: optimize --from ", ShellWord(path),
                                                    " --out ", ShellWord(path))));
  }
  if (run.bound.omega > flags.request.target.value_or(HUGE_VAL)) Note("the target was not reached");
}

int Search(const Flags& flags) {
  const std::string out = flags.out.value_or(kDefaultOutput);
  if (library::IsExportName(out)) {
    Fail("a search writes JSON; convert it afterwards with certify FILE --export ", ShellWord(out));
  }
  library::PointOutput output(out, library::OnBetterFile::kStays, Note);
  CatchStopSignals();
  const SearchSummary run = library::Search(flags.request, ListenerFor(output));
  const std::string path = output.Save(run.best, run.bound.omega);
  ReleaseStopSignals();
  if (run.failure) {
    Note(absl::StrFormat("the search failed; its best point, with Ω = %.12f, is saved as %s",
                         run.bound.omega, path));
    std::rethrow_exception(run.failure);
  }
  NoteEnding(flags, run, path);
  const Program& program = run.best.program;
  if (flags.json) {
    Results() << FloatJson(program, run.bound)
                     .AddString("file", Printable(path))
                     .AddString("ending", EndingName(run.ending))
                     .AddString("backend", run.backend)
                     .AddNumber("evaluations", run.evaluations)
                     .AddNumber("seconds", run.seconds)
                     .Text()
              << "\n";
  } else {
    Results() << FloatSummary(program, run.bound)
              << absl::StrFormat(
                     "%d evaluations in %.1f s. %s %s\n", run.evaluations, run.seconds,
                     program.IsConjecture() ? "Written:" : "To prove the bound: certify",
                     Printable(ShellWord(path)));
  }
  return ExitCodeAfterSignals();
}

int Optimize(Flags& flags) {
  flags.request.threads = static_cast<int>(flags.threads.value_or(0));
  const ThreadLimit threads(flags.request.threads);
  if (flags.out || !flags.evaluate) KeepResultsOutOf(flags.out.value_or(kDefaultOutput));
  return flags.evaluate ? Evaluate(flags) : Search(flags);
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
