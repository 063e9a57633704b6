// An evolution on disk. docs/evolution.md lists its files.
//
// The lineage is the truth, and a child counts once its line is whole. Its point and certificate
// are written before that line, and all that is derived from it after, so a crash loses no child.
#pragma once

#include <cstdio>
#include <memory>
#include <optional>
#include <string>

#include "optimizer/evolution/population.h"

namespace omegabound {

class EvolutionFolder {
 public:
  // The program that the folder at `path` was started for, if it was.
  static std::optional<Program> ProgramAt(const std::string& path);

  // Makes the folder or opens it, and locks it against other runs.
  EvolutionFolder(std::string path, const Program& program);

  // Both are the bytes of compressed files. `certificate` is empty unless the child is certified.
  void Record(Child child, const std::string& point, const std::string& certificate);

  std::string PointOf(const Child& member) const;
  std::string CertificatePath() const { return File("best.certificate.json.zst"); }
  const Population& population() const { return population_; }
  int64_t children() const { return children_; }
  int64_t failures() const { return failures_; }
  int64_t next_id() const { return next_id_; }

 private:
  std::string File(absl::string_view name) const { return absl::StrCat(path_, "/", name); }
  std::string MemberFile(const Child& child, absl::string_view kind) const;
  void Count(const Child& child);
  void Replay();
  void PublishBest() const;
  void RemoveStaleFiles() const;

  std::string path_;
  std::unique_ptr<std::FILE, int (*)(std::FILE*)> lock_{nullptr, std::fclose};
  Population population_;
  int64_t children_ = 0;
  int64_t failures_ = 0;
  int64_t next_id_ = 1;
};

}  // namespace omegabound
