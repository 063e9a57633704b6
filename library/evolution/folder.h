// An evolution on disk. docs/evolution.md lists its files.
//
// The lineage is the truth, and a child counts once its line is whole. Its point and certificate
// are written before that line, and all that is derived from it after, so a crash loses no child.
#pragma once

#include <optional>
#include <set>
#include <string>

#include "library/certification.h"
#include "library/evolution/lineage.h"
#include "library/evolution/member_files.h"
#include "library/guarded_output.h"

namespace omegabound::library {

class EvolutionFolder {
 public:
  // The program that the folder at `path` was started for, if it was.
  static std::optional<Program> ProgramAt(const std::string& path);

  // Makes the folder or opens it, and locks it against other runs.
  EvolutionFolder(std::string path, const Program& program, Notify note);

  // Both are the bytes of compressed files. `certificate` is empty unless the child is certified.
  void Record(Child child, const std::string& point, const std::string& certificate);

  // If its file is missing or damaged, the member leaves the population, and this gives nothing.
  std::optional<std::string> PointOf(const Child& member);

  std::string CertificatePath() const { return File("best.certificate.json.zst"); }
  const Population& population() const { return population_; }
  int64_t children() const { return std::ssize(ids_); }
  int64_t failures() const { return failures_; }
  int64_t next_id() const { return ids_.empty() ? 1 : *ids_.rbegin() + 1; }

 private:
  std::string File(absl::string_view name) const { return absl::StrCat(path_, "/", name); }
  std::string PreparedLineage() const;
  void Count(const Child& child);
  void RecoverBest();
  std::optional<Certified> PublishedCertificate() const;
  std::string RecoverPoint(const Child& child, const std::string& certificate);
  void Publish(const Child& best, const std::string& point, const std::string& certificate);

  std::string path_;
  Program program_;
  Notify note_;
  Lineage lineage_;
  MemberFiles members_;
  Population population_;
  std::multiset<int64_t> ids_;
  int64_t failures_ = 0;
  std::set<std::string> once_best_recipes_;
  GuardedOutput best_certificate_, best_point_, best_recipe_;
};

}  // namespace omegabound::library
