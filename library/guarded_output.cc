#include "library/guarded_output.h"

#include <unistd.h>

#include <climits>
#include <cmath>
#include <cstdlib>
#include <filesystem>
#include <set>

#include "absl/strings/ascii.h"
#include "absl/strings/str_format.h"
#include "common/io/draft.h"
#include "common/io/input.h"
#include "common/io/output.h"
#include "common/io/path_lock.h"
#include "common/work/watch.h"

namespace omegabound::library {
namespace {

namespace fs = std::filesystem;

// Two evaluations of one point differ by less than this.
constexpr double kSameOmega = 1e-13;
constexpr int kMostExtensions = 2;

bool IsBetterOmega(double theirs, double ours) {
  return std::isfinite(theirs) && !(ours <= theirs + kSameOmega * std::abs(theirs));
}

size_t LongestNameIn(const fs::path& folder) {
  const long limit = pathconf(folder.empty() ? "." : folder.c_str(), _PC_NAME_MAX);
  return limit > 0 ? std::min<size_t>(limit, NAME_MAX) : NAME_MAX;
}

// "a.json.zst" gives "a.LABEL.json.zst" for the number 1, and "a.LABEL-2.json.zst" for 2. The "a"
// is cut short if the name would be too long.
std::string LabelledName(const fs::path& path, const char* label, int number) {
  static const std::set<std::string> known = {".json", ".zst", ".mat", ".npz", ".xz",
                                              ".html", ".htm", ".tex", ".bib"};
  fs::path stem = path.filename();
  std::string ending;
  for (int i = 0; i < kMostExtensions; ++i) {
    if (!known.contains(absl::AsciiStrToLower(stem.extension().string()))) break;
    ending.insert(0, stem.extension().string());
    stem.replace_extension();
  }
  ending = absl::StrCat(".", label, number > 1 ? absl::StrCat("-", number) : "", ending);
  const size_t longest = LongestNameIn(path.parent_path());
  return path.parent_path() /
         (Shortened(stem, longest - std::min(longest, ending.size())) + ending);
}

// Offers `claim` the labelled names in turn, and returns the one that it takes.
std::string ClaimName(const fs::path& path, const char* label,
                      const std::function<bool(const std::string&)>& claim) {
  for (int number = 1;; ++number) {
    std::string name = LabelledName(path, label, number);
    if (claim(name)) return name;
  }
}

}  // namespace

GuardedOutput::GuardedOutput(std::string path, Inspector inspect, OnBetterFile on_better,
                             Notify note)
    : path_(std::move(path)),
      inspect_(std::move(inspect)),
      on_better_(on_better),
      note_(std::move(note)) {
  CheckWritable(path_);
}

// If the file is replaced while we read it, the stamp is the older one, and so we will look again.
void GuardedOutput::LookAtPath(const std::string& bytes, const std::optional<Score>& ours) {
  Seen now = {StampOf(FollowLinks(path_))};
  if (now.stamp == seen_.stamp) return;
  if (now.stamp && now.stamp->size > 0) {
    const bool same_size = now.stamp->size == std::ssize(bytes);
    const absl::StatusOr<std::optional<Score>> found = Catching(
        [&] { return same_size && Input::Open(path_).Map() == bytes ? ours : inspect_(path_); });
    now.is_foreign = !found.ok();
    now.score = found.value_or(std::nullopt);
  }
  seen_ = std::move(now);
}

GuardedOutput::Holds GuardedOutput::Judge(const std::optional<Score>& ours) const {
  if (seen_.is_foreign) return Holds::kSomethingElse;
  if (!seen_.score) return Holds::kNothingToKeep;
  const Score& theirs = *seen_.score;
  if (!ours || !SameProblem(theirs.program, ours->program)) return Holds::kSomethingElse;
  if (IsBetterOmega(theirs.omega, ours->omega)) return Holds::kBetterResult;
  return theirs.problem_is_assumed ? Holds::kSomethingElse : Holds::kNothingToKeep;
}

// Returns false, and changes nothing, if the path no longer holds the file that was judged.
bool GuardedOutput::TryToTakePath(const std::string& bytes, Holds holds) {
  const std::string target = FollowLinks(path_);
  const char* what = holds == Holds::kBetterResult ? "a better result" : "something else";
  std::string kept_note;
  try {
    Draft draft(path_, bytes);
    const PathLock lock(path_);
    if (StampOf(target) != seen_.stamp) return false;
    if (holds != Holds::kNothingToKeep) {
      const std::string kept = ClaimName(
          target, "previous", [&](const std::string& name) { return LinkOrMove(target, name); });
      kept_note = absl::StrCat(path_, " held ", what, ", which is kept as ", kept);
    }
    draft.Replace();
    seen_ = {draft.stamp()};
  } catch (const Failure& failure) {
    if (kept_note.empty()) throw;
    Fail(failure.what(), "; ", kept_note);
  }
  // Only now, since a note can block, and the lock must not be held for long.
  if (!kept_note.empty()) note_(kept_note);
  SyncFolderOf(target);
  return true;
}

// The side file is ours to replace only while it is as we left it.
void GuardedOutput::SaveBeside(const std::string& bytes, Holds holds) {
  if (side_stamp_ && StampOf(side_path_) == side_stamp_) {
    Draft draft(side_path_, bytes);
    const PathLock lock(side_path_);
    if (StampOf(side_path_) == side_stamp_) {
      draft.Replace();
      side_stamp_ = draft.stamp();
      return;
    }
  }
  {
    Draft draft = Draft::Beside(path_, bytes);
    side_path_ =
        ClaimName(path_, "run", [&](const std::string& name) { return draft.SaveAsNew(name); });
    side_stamp_ = draft.stamp();
  }
  if (holds == Holds::kBetterResult && seen_.score) {
    note_(
        absl::StrFormat("%s holds a better result (%.12f) and stays; until this run beats it, this "
                        "run's goes to %s",
                        path_, seen_.score->omega, side_path_));
  } else {
    note_(absl::StrCat(path_, " now holds something else, which stays; this run's result goes to ",
                       side_path_));
  }
}

// Our result is safe at the path by now, so a failure here is worth only a note.
void GuardedOutput::RemoveSideFile() {
  const std::optional<FileStamp> ours = std::exchange(side_stamp_, std::nullopt);
  if (!ours) return;
  const absl::StatusOr<bool> removed = Catching([&] {
    const PathLock lock(side_path_);
    return StampOf(side_path_) == ours && fs::remove(side_path_);
  });
  if (removed.ok()) return;
  note_(absl::StrCat(side_path_, " is out of date, but stays: ", removed.status().message()));
}

std::string GuardedOutput::Save(const std::string& bytes, const std::optional<Score>& ours) {
  if (IsStream(path_)) {
    WriteAtomically(path_, bytes);
    return path_;
  }
  for (;; Heartbeat({"waiting for another run", 0, 0, true})) {
    LookAtPath(bytes, ours);
    const Holds holds = Judge(ours);
    // What has come since our first save is likely that of a run that still goes on. If we moved
    // it aside, the two runs would take the path from each other at every checkpoint.
    const bool stays =
        holds == Holds::kBetterResult || (holds == Holds::kSomethingElse && has_saved_);
    if (stays && on_better_ == OnBetterFile::kStays) {
      SaveBeside(bytes, holds);
      SyncFolderOf(side_path_);
      has_saved_ = true;
      return side_path_;
    }
    if (TryToTakePath(bytes, holds)) {
      has_saved_ = true;
      RemoveSideFile();
      return path_;
    }
  }
}

// Returns the end of a message. It takes no lock, since a lock may be what went wrong.
std::string GuardedOutput::Rescue(const std::string& bytes) const {
  const fs::path name = path_ == "-" ? "omegabound" : fs::path(path_).filename();
  const char* temporary = std::getenv("TMPDIR");
  // Not beside a stream, which may be in a folder of devices.
  const std::string beside = IsStream(path_) ? "" : fs::path(path_).parent_path();
  for (const fs::path folder : {beside.c_str(), "", temporary == nullptr ? "/tmp" : temporary}) {
    const absl::StatusOr<std::string> rescued = Catching([&] {
      Draft draft = Draft::Beside(folder / name, bytes);
      return ClaimName(folder / name, "rescued",
                       [&](const std::string& free) { return draft.SaveAsNew(free); });
    });
    if (rescued.ok()) return absl::StrCat("; it is saved as ", *rescued, " instead");
  }
  return "; nor could it be saved in the current or the temporary folder";
}

std::string GuardedOutput::SaveOrRescue(const std::string& bytes,
                                        const std::optional<Score>& ours) {
  try {
    const NoCancel scope;
    return Save(bytes, ours);
  } catch (const Stopped&) {
    const char* cause = IsStream(path_) ? ": no one reads it" : ": another run holds it";
    note_(absl::StrCat(path_, cause, Rescue(bytes)));
    throw;
  } catch (const std::exception& error) {
    Fail(error.what(), Rescue(bytes));
  }
}

void CheckDistinct(const std::vector<std::pair<std::string, std::string>>& flags_and_paths) {
  std::set<fs::path> taken;
  for (const auto& [flag, path] : flags_and_paths) {
    std::error_code ignored;
    if (fs::is_character_file(path, ignored) && !IsStandardOutput(path)) continue;
    const fs::path file =
        IsStandardOutput(path)
            ? "-"
            : fs::weakly_canonical(fs::absolute(FollowLinks(path), ignored), ignored);
    if (!file.empty() && !taken.insert(file).second) {
      Fail(path, ": ", flag, " names a file that this run needs for something else");
    }
  }
}

}  // namespace omegabound::library
