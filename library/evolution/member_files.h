// The files of an evolution's children, in its folder `members`. Nothing is taken from one until it
// has been checked. A damaged file gets the ending ".damaged", and from then on it is a missing
// one.
#pragma once

#include <functional>
#include <map>
#include <optional>
#include <set>
#include <string>

#include "common/failure.h"
#include "library/evolution/population.h"
#include "solution/solution.h"

namespace omegabound::library {

// Whether nothing is at `path`. What we may not look at is not missing.
bool IsMissing(const std::string& path);

// The bytes of a regular file. Fails on anything else, such as a pipe, which might never end.
std::string BytesOfFile(const std::string& path);

// Points and certificates are given and returned as the bytes of their files.
class MemberFiles {
 public:
  // Makes the folder if need be.
  MemberFiles(std::string folder, const Program& program, Notify note);

  std::string PointPath(int64_t id) const;
  std::string CertificatePath(int64_t id) const;

  // Fails unless it is a point of our problem, and as good as the child's certified bound if any.
  void CheckPoint(const Child& child, const std::string& point) const;

  // These give nothing if the file is missing or damaged. A certificate is damaged unless it
  // proves the child's certified bound.
  std::optional<std::string> ReadPoint(const Child& child);
  std::optional<std::string> ReadCertificate(const Child& child) const;

  void WritePoint(int64_t id, const std::string& point);
  void WriteCertificate(int64_t id, const std::string& certificate) const;

  // Removes the files of these children that the population does not need, and the drafts of a run
  // that crashed. Any other file is not ours.
  void RemoveStale(const std::multiset<int64_t>& children, const Population& population);

 private:
  using Check = std::function<void(const std::string& bytes)>;

  std::optional<std::string> ReadChecked(const std::string& path, const Check& check) const;
  void SetAside(const std::string& path, const std::string& damage) const;

  std::string folder_;
  Program program_;
  Notify note_;
  // A parent is read for each of its children, and a hash is far quicker than a check.
  std::map<int64_t, size_t> hash_of_sound_point_;
};

}  // namespace omegabound::library
