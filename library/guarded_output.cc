#include "library/guarded_output.h"

#include <sys/stat.h>

#include <cstdlib>
#include <set>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_format.h"
#include "common/io/input.h"
#include "common/io/output.h"
#include "common/watch.h"
#include "library/sha256.h"

namespace omegabound::library {
namespace {

namespace fs = std::filesystem;

// Two evaluations of one point differ by less than this.
constexpr double kSameOmega = 1e-13;
constexpr const char* kSeal = "Made by omegabound; the lines above have the SHA-256 ";

// "a.json.zst" gives "a.LABEL.json.zst", then "a.LABEL-2.json.zst".
std::string FreeName(fs::path stem, const char* label) {
  static const std::set<std::string> known = {".json", ".zst", ".mat", ".npz", ".xz",
                                              ".html", ".htm", ".tex", ".bib"};
  std::string extensions;
  while (known.contains(absl::AsciiStrToLower(stem.extension().string()))) {
    extensions.insert(0, stem.extension().string());
    stem.replace_extension();
  }
  for (int number = 1;; ++number) {
    std::string name = absl::StrCat(stem.string(), ".", label,
                                    number > 1 ? absl::StrCat("-", number) : "", extensions);
    std::error_code ignored;
    if (!fs::exists(fs::symlink_status(name, ignored))) return name;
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

std::optional<GuardedOutput::Stamp> GuardedOutput::StampOfPath() const {
  struct stat status {};
  if (IsStream(path_) || stat(path_.c_str(), &status) != 0 || !S_ISREG(status.st_mode) ||
      status.st_size == 0) {
    return std::nullopt;
  }
  std::error_code ignored;
  return Stamp{status.st_ino, status.st_size, fs::last_write_time(path_, ignored)};
}

// By a second link, so that the path is never empty. Not every file system has those.
void GuardedOutput::KeepAside(const char* what) {
  const std::string target = FollowLinks(path_);
  const std::string kept = FreeName(target, "previous");
  std::error_code error;
  fs::create_hard_link(target, kept, error);
  if (error && error != std::errc::file_exists) fs::rename(target, kept, error);
  if (error)
    Fail(path_, ": holds ", what, ", which cannot be kept as ", kept, ": ", error.message());
  note_(absl::StrCat(path_, " held ", what, ", which is kept as ", kept));
}

void GuardedOutput::LookAtPath(const std::string& bytes, const std::optional<Score>& ours) {
  const std::optional<Stamp> stamp = StampOfPath();
  if (stamp == seen_) return;
  omega_there_.reset();
  if (stamp) {
    const absl::StatusOr<std::optional<Score>> found = Catching([&] {
      const bool same =
          std::get<1>(*stamp) == std::ssize(bytes) && Input::Open(path_).Map() == bytes;
      return same ? ours : inspect_(path_);
    });
    const std::optional<Score> theirs = found.value_or(std::nullopt);
    if (!found.ok() || (theirs && !(ours && SameProblem(theirs->program, ours->program)))) {
      KeepAside("something else");
    } else if (theirs) {
      omega_there_ = theirs->omega;
    }
  }
  seen_ = stamp;
}

std::string GuardedOutput::Save(const std::string& bytes, const std::optional<Score>& ours) {
  LookAtPath(bytes, ours);
  if (omega_there_ && ours && *omega_there_ < ours->omega - kSameOmega * std::abs(*omega_there_)) {
    if (on_better_ == OnBetterFile::kStays) {
      if (side_path_.empty()) {
        side_path_ = FreeName(path_, "run");
        note_(
            absl::StrFormat("%s holds a better result (%.12f) and stays; until this run beats it, "
                            "this run's goes to %s",
                            path_, *omega_there_, side_path_));
      }
      WriteAtomically(side_path_, bytes);
      return side_path_;
    }
    KeepAside("a better result");
  }
  WriteAtomically(path_, bytes);
  seen_ = StampOfPath();
  omega_there_.reset();
  std::error_code ignored;
  if (!side_path_.empty()) fs::remove(std::exchange(side_path_, ""), ignored);
  return path_;
}

// Returns the end of a message.
std::string GuardedOutput::Rescue(const std::string& bytes) const {
  const fs::path name = path_ == "-" ? "omegabound" : fs::path(path_).filename();
  const char* temporary = std::getenv("TMPDIR");
  // Not beside a stream, which may be in a folder of devices.
  const std::string beside = IsStream(path_) ? "" : fs::path(path_).parent_path();
  for (const fs::path folder : {beside.c_str(), "", temporary == nullptr ? "/tmp" : temporary}) {
    const std::string rescued = FreeName(folder / name, "rescued");
    if (Catching([&] { return WriteAtomically(rescued, bytes), true; }).ok()) {
      return absl::StrCat("; it is saved as ", rescued, " instead");
    }
  }
  return "; nor could it be saved in the current or the temporary folder";
}

std::string GuardedOutput::SaveOrRescue(const std::string& bytes,
                                        const std::optional<Score>& ours) {
  try {
    const Watch to_the_end(UnlessKeptWaiting());
    return Save(bytes, ours);
  } catch (const Stopped&) {
    note_(absl::StrCat(path_, ": no one reads it", Rescue(bytes)));
    throw;
  } catch (const std::exception& error) {
    Fail(error.what(), Rescue(bytes));
  }
}

std::string Sealed(const std::string& text, const char* comment_start, const char* comment_end) {
  return absl::StrCat(text, comment_start, kSeal, Sha256(text), comment_end, "\n");
}

std::optional<Score> InspectSealed(const std::string& path) {
  Input input = Input::Open(path);
  const absl::string_view file = input.Map();
  const absl::string_view text = file.substr(0, file.rfind('\n', file.size() - 2) + 1);
  if (!absl::StrContains(file.substr(text.size()), absl::StrCat(kSeal, Sha256(text)))) {
    Fail("is not as we wrote it");
  }
  return std::nullopt;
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
