#include "apps/cli/guarded_output.h"

#include <sys/stat.h>

#include <filesystem>

#include "absl/strings/str_format.h"
#include "apps/cli/command_line.h"
#include "common/failure.h"
#include "common/io/output.h"

namespace omegabound {
namespace {

namespace fs = std::filesystem;

// Two evaluations of one point differ by less than this.
constexpr double kSameOmega = 1e-13;

}  // namespace

GuardedOutput::GuardedOutput(std::string path, Inspector inspect)
    : path_(std::move(path)), inspect_(std::move(inspect)) {
  CheckWritable(path_);
}

std::optional<GuardedOutput::Stamp> GuardedOutput::StampOfPath() const {
  struct stat status {};
  if (stat(path_.c_str(), &status) != 0 || !S_ISREG(status.st_mode) || status.st_size == 0) {
    return std::nullopt;
  }
  return Stamp{status.st_ino, status.st_size, status.st_mtim.tv_sec, status.st_mtim.tv_nsec};
}

// "a.json.zst" gives "a.LABEL.json.zst", then "a.LABEL-2.json.zst".
std::string GuardedOutput::FreeName(const char* label) const {
  fs::path stem = path_;
  std::string extensions;
  while (stem.extension() == ".json" || stem.extension() == ".zst" || stem.extension() == ".mat") {
    extensions.insert(0, stem.extension().string());
    stem.replace_extension();
  }
  for (int number = 1;; ++number) {
    std::string name = absl::StrCat(stem.string(), ".", label,
                                    number > 1 ? absl::StrCat("-", number) : "", extensions);
    if (!fs::exists(fs::symlink_status(name))) return name;
  }
}

void GuardedOutput::LookAtPath(const Program& program) {
  const std::optional<Stamp> stamp = StampOfPath();
  if (stamp == seen_) return;
  rival_.reset();
  if (stamp) {
    const absl::StatusOr<Result> found = Catching([&] { return inspect_(path_); });
    if (found.ok() && SameProblem(found->program, program)) {
      rival_ = found->omega;
    } else {
      const std::string kept = FreeName("previous");
      std::error_code no_link;
      fs::create_hard_link(fs::canonical(path_), kept, no_link);
      if (no_link) fs::copy_file(path_, kept);
      before_note();
      Note(absl::StrCat(path_, " held something else, which is kept as ", kept));
    }
  }
  seen_ = stamp;
}

std::string GuardedOutput::Save(const std::string& bytes, const Result& ours) {
  LookAtPath(ours.program);
  if (rival_ && *rival_ < ours.omega * (1 - kSameOmega)) {
    if (side_path_.empty()) {
      side_path_ = FreeName("run");
      before_note();
      Note(
          absl::StrFormat("%s holds a better result (%.12f) and stays; until this run beats it, "
                          "this run's goes to %s",
                          path_, *rival_, side_path_));
    }
    WriteAtomically(side_path_, bytes);
    return side_path_;
  }
  WriteAtomically(path_, bytes);
  seen_ = StampOfPath();
  rival_.reset();
  if (!side_path_.empty()) fs::remove(std::exchange(side_path_, ""));
  return path_;
}

}  // namespace omegabound
