// What a step of descent asks of a GPU, as the PTX interpreter counts it.
//
// Usage: gpu_counts RECIPE [POINT]. It runs the recipe on the CUDA back end, from the point or from
// the recipe's own start at level 4, and prints the launches between the ends of the last two
// steps. What a stage does only once, such as its first evaluation, is thus left out.
#include <cstdio>
#include <exception>
#include <optional>
#include <string>
#include <vector>

#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "common/failure.h"
#include "library/load.h"
#include "optimizer/devices/cuda_device.h"
#include "optimizer/search/plan.h"
#include "optimizer/search/search.h"
#include "tests/ptx/linked_gpu.h"

namespace omegabound {
namespace {

std::string LaunchJson(const ptx::LaunchRecord& launch) {
  return absl::StrFormat(
      R"({"kernel": "%s", "blocks": %d, "threads": %d, "instructions": %d, "serial path": %d})",
      std::string(launch.kernel), launch.grid.blocks, launch.grid.threads,
      launch.counts.instructions, launch.counts.serial_path);
}

void CountLastStep(const std::string& recipe, const std::optional<std::string>& path) {
  SearchRecord plan;
  plan.recipe = LoadRecipe(recipe);
  const Solution start = path ? library::LoadPoint(*path, {}, library::IgnoreNote).solution
                              : FreshPoint(RequestedProgram({}), plan);
  ptx::LinkedGpu& gpu = ptx::LinkedGpu::Get();
  std::vector<size_t> step_ends;  // The number of launches so far.
  size_t bytes = 0;
  SearchContext context;
  context.keep_start = false;
  context.listener.on_step = [&](const SearchProgress& /*progress*/) {
    step_ends.push_back(gpu.launches().size());
    bytes = gpu.memory().bytes_in_use();
  };
  const SearchSummary summary = RunSearch(*MakeCudaDevice(), start, plan, context);
  if (summary.failure) std::rethrow_exception(summary.failure);
  if (summary.ending != Ending::kFinished) Fail("the search did not finish");
  if (step_ends.size() < 2) Fail("the recipe must take two steps or more");

  std::vector<std::string> launches;
  for (size_t i = step_ends[step_ends.size() - 2]; i < step_ends.back(); ++i) {
    launches.push_back(LaunchJson(gpu.launches()[i]));
  }
  absl::PrintF("{\"device bytes\": %d, \"launches\": [%s]}\n", bytes,
               absl::StrJoin(launches, ",\n"));
}

}  // namespace
}  // namespace omegabound

int main(int argc, char** argv) {
  try {
    if (argc != 2 && argc != 3) omegabound::Fail("usage: gpu_counts RECIPE [POINT]");
    omegabound::CountLastStep(argv[1],
                              argc == 3 ? std::optional<std::string>(argv[2]) : std::nullopt);
  } catch (const std::exception& error) {
    std::fprintf(stderr, "gpu_counts: %s\n", error.what());
    return 2;
  }
}
