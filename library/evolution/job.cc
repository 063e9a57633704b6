#include "library/evolution/job.h"

#include <cmath>

#include "common/files/header.h"
#include "common/io/output.h"
#include "common/work/stopwatch.h"
#include "common/work/threads.h"
#include "common/work/watch.h"
#include "library/certification.h"
#include "library/evolution/workers.h"
#include "optimizer/devices/cpu_device.h"
#include "optimizer/search/plan.h"
#include "optimizer/search/search.h"
#include "solution/json_real.h"
#include "solution/solution_file.h"

namespace omegabound::library {
namespace {

SearchSummary SearchWithin(double seconds, Solution start, const SearchRecord& plan) {
  SearchContext context;
  // A child that fell back on its parent's point would hide what its own move is worth.
  context.keep_start = false;
  const Deadline deadline(seconds);
  return RunSearch(*MakeCpuDevice(BestKernels(), 1), std::move(start), plan, context);
}

void RunChild(Job& job) {
  Child& child = job.child;
  SearchRecord plan;
  plan.recipe = child.recipe;
  plan.seed = child.seed;
  Solution start =
      child.afresh ? FreshPoint(job.program, plan) : ReadSolution(JsonDocument::Parse(job.point));
  if (const auto earlier = ReadRecord(start)) plan.multipliers = earlier->multipliers;

  const SearchSummary summary = SearchWithin(job.time_limit, std::move(start), plan);
  child.evaluations = summary.evaluations;
  if (summary.failure) std::rethrow_exception(summary.failure);
  child.stopped = summary.ending == Ending::kStopped;
  if (child.stopped && !std::isfinite(summary.bound.omega)) throw Stopped{};
  if (summary.ending == Ending::kTimeLimit) Fail("overran its ", job.time_limit, " s");
  if (summary.ending == Ending::kDiverged || !std::isfinite(summary.bound.omega)) Fail("diverged");

  const Program& program = summary.best.program;
  child.omega = summary.bound.omega;
  child.family = absl::StrCat("axes ", Name(program.axes), ", words ", Name(program.words));
  {
    const NoCancel scope;
    job.point = Compress(SolutionText(summary.best));
  }
  try {
    const GracePeriod grace;
    if (summary.bound.omega < job.certify_below) job.certificate = Certify(summary.best).bytes;
  } catch (const Stopped&) {
    child.stopped = true;
  }
}

}  // namespace

// A line of JSON, then the point, then the certificate.
std::string Pack(const Job& job) {
  const NoCancel scope;
  JsonObject json;
  WriteProgram(job.program, json);
  json.Add("child", ChildText(job.child))
      .AddNumber("time_limit", job.time_limit)
      .AddNumber("certify_below", job.certify_below)
      .AddNumber("point_bytes", static_cast<int64_t>(job.point.size()));
  return absl::StrCat(json.Text(), "\n", job.point, job.certificate);
}

Job Unpack(absl::string_view bytes) {
  const NoCancel scope;
  const size_t line_end = bytes.find('\n');
  if (line_end == absl::string_view::npos) Fail("a message to or from a worker is cut short");
  const JsonDocument document = JsonDocument::Parse(bytes.substr(0, line_end));
  const Json json = document.root();
  bytes.remove_prefix(line_end + 1);
  const size_t point_bytes = json["point_bytes"].Whole(0, static_cast<int64_t>(bytes.size()));
  const auto limit = [&](const char* key) {
    return json[key].IsNull() ? HUGE_VAL : ReadReal(json[key]);
  };
  return {ReadChild(json["child"]),
          ReadProgram(json),
          limit("time_limit"),
          limit("certify_below"),
          std::string(bytes.substr(0, point_bytes)),
          std::string(bytes.substr(point_bytes))};
}

std::string RunJob(const std::string& bytes) {
  const Stopwatch stopwatch;
  Job job = Unpack(bytes);
  try {
    const ThreadLimit alone(1);  // The other cores have children of their own.
    RunChild(job);
  } catch (const Stopped&) {
    job.child.failure = "was stopped before it had a point";
    job.point.clear();
  } catch (const std::exception& error) {
    job.child.failure = error.what();
    job.point.clear();
  }
  job.child.seconds = stopwatch.Seconds();
  job.child.bytes_sent = static_cast<int64_t>(bytes.size());
  return Pack(job);
}

}  // namespace omegabound::library
