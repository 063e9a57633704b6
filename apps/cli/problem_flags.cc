#include "apps/cli/problem_flags.h"

#include "absl/strings/str_join.h"
#include "common/limits.h"

namespace omegabound {

void AddProblemFlags(CommandLine& command_line, ProblemRequest& problem, bool& choose_q) {
  command_line.Custom(
      "--level N", "The recursion level, 2 to 5 (default 4)", [&](const std::string& text) {
        problem.level =
            static_cast<int>(ParseWhole(text, limits::kLowestLevel, limits::kHighestLevel));
      });
  command_line.Custom("--q N", "The q of the tensor CW_q, or auto to try several (default 5)",
                      [&](const std::string& text) {
                        choose_q = text == "auto";
                        if (!choose_q) problem.q = ParseWhole(text, 1, limits::kLargestQ);
                      });
  command_line.Exact("--k K", "Bound omega(1, K, 1); a decimal or a fraction (default 1)",
                     problem.k);
  std::vector<const char*> names = ExtractionNames();
  const std::string first = absl::StrCat(names.front(), " (the paper's, default)");
  names.front() = first.c_str();
  command_line.Custom("--extraction E", "The theorem: " + absl::StrJoin(names, " or "),
                      [&](const std::string& text) { problem.extraction = ExtractionNamed(text); });
}

}  // namespace omegabound
