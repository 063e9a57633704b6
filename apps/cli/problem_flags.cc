#include "apps/cli/problem_flags.h"

#include "common/limits.h"

namespace omegabound {

ProblemFlags::ProblemFlags(CommandLine& command_line) {
  command_line.Custom(
      "--level N", "The recursion level, 2 to 5 (default 4)", [this](const std::string& text) {
        request_.level =
            static_cast<int>(ParseWhole(text, limits::kLowestLevel, limits::kHighestLevel));
      });
  command_line.Custom("--q N", "The q of the tensor CW_q, or auto to try several (default 5)",
                      [this](const std::string& text) {
                        choose_q_ = text == "auto";
                        if (!choose_q_) request_.q = ParseWhole(text, 1, limits::kLargestQ);
                      });
  command_line.Exact("--k K", "Bound omega(1, K, 1); a decimal or a fraction (default 1)",
                     request_.k);
  command_line.Custom(
      "--extraction E", "The theorem: levels (the paper's, default) or shared",
      [this](const std::string& text) { request_.extraction = ExtractionNamed(text); });
}

ProblemRequest ProblemFlags::Resolve(const Rational& k) const {
  ProblemRequest request = request_;
  if (choose_q_) {
    request.q = BestQ(request.k.value_or(k));
    Note(absl::StrCat("q = ", *request.q, " does best at level 3"));
  }
  return request;
}

}  // namespace omegabound
