#include "library/evolution/member_files.h"

#include <filesystem>

#include "absl/strings/numbers.h"
#include "common/io/output.h"
#include "optimizer/objective/evaluate.h"
#include "solution/solution_file.h"
#include "verifier/verify.h"

namespace omegabound::library {
namespace {

namespace fs = std::filesystem;

// A point's Omega exceeds what its own certificate proves by less than this part of it.
constexpr double kEvaluationError = 1e-9;

}  // namespace

bool IsMissing(const std::string& path) {
  std::error_code error;
  return fs::status(path, error).type() == fs::file_type::not_found;
}

std::string BytesOfFile(const std::string& path) {
  std::error_code error;
  const bool is_regular = fs::is_regular_file(path, error);
  if (error) Fail("cannot be read: ", error.message());
  if (!is_regular) Fail("is not a file");
  return Input::Open(path).Raw();
}

MemberFiles::MemberFiles(std::string folder, const Program& program, Notify note)
    : folder_(std::move(folder)), program_(program), note_(std::move(note)) {
  std::error_code error;
  fs::create_directory(folder_, error);
  if (error) Fail(folder_, ": cannot be made: ", error.message());
}

std::string MemberFiles::PointPath(int64_t id) const {
  return absl::StrCat(folder_, "/", id, ".json.zst");
}

std::string MemberFiles::CertificatePath(int64_t id) const {
  return absl::StrCat(folder_, "/", id, ".certificate.json.zst");
}

void MemberFiles::CheckPoint(const Child& child, const std::string& point) const {
  const Solution solution = ReadSolution(JsonDocument::Parse(point));
  if (!SameProblem(solution.program, program_)) Fail("is for ", ProgramText(solution.program));
  if (!child.certified) return;
  const double most = child.certified->get_d() * (1 + kEvaluationError);
  if (!(EvaluateSolution(solution).omega <= most)) Fail("is worse than the lineage says");
}

std::optional<std::string> MemberFiles::ReadPoint(const Child& child) {
  return ReadChecked(PointPath(child.id), [&](const std::string& point) {
    const size_t hash = std::hash<std::string>()(point);
    const auto known = hash_of_sound_point_.find(child.id);
    if (known != hash_of_sound_point_.end() && known->second == hash) return;
    CheckPoint(child, point);
    hash_of_sound_point_[child.id] = hash;
  });
}

std::optional<std::string> MemberFiles::ReadCertificate(const Child& child) const {
  return ReadChecked(CertificatePath(child.id), [&](const std::string& certificate) {
    const verifier::Verdict verdict = verifier::Verify(Input::FromBytes(certificate));
    if (!SameProblem(verdict.program, program_)) Fail("is for ", ProgramText(verdict.program));
    if (verdict.omega > child.certified) Fail("proves less than the lineage says");
  });
}

// Only a Failure is damage. A lack of memory, for one, says nothing about the file.
std::optional<std::string> MemberFiles::ReadChecked(const std::string& path,
                                                    const Check& check) const {
  if (IsMissing(path)) return std::nullopt;
  try {
    std::string bytes = BytesOfFile(path);
    check(bytes);
    return bytes;
  } catch (const Failure& damage) {
    SetAside(path, damage.what());
    return std::nullopt;
  }
}

void MemberFiles::SetAside(const std::string& path, const std::string& damage) const {
  std::string aside = path + ".damaged";
  std::error_code error;  // Whatever keeps us from looking will make the renaming fail too.
  for (int number = 2; fs::exists(fs::symlink_status(aside, error)); ++number) {
    aside = absl::StrCat(path, ".damaged-", number);
  }
  fs::rename(path, aside, error);
  if (error) Fail(path, ": ", damage, "; nor can it be set aside: ", error.message());
  note_(absl::StrCat(path, ": ", damage, "; it is kept as ", aside));
}

void MemberFiles::WritePoint(int64_t id, const std::string& point) {
  WriteAtomically(PointPath(id), point);
  hash_of_sound_point_[id] = std::hash<std::string>()(point);
}

void MemberFiles::WriteCertificate(int64_t id, const std::string& certificate) const {
  WriteAtomically(CertificatePath(id), certificate);
}

void MemberFiles::RemoveStale(const std::multiset<int64_t>& children,
                              const Population& population) {
  std::set<fs::path> needed;
  for (const Child& member : population.members()) needed.insert(PointPath(member.id));
  if (const std::optional<Child>& best = population.best()) {
    needed.insert({PointPath(best->id), CertificatePath(best->id)});
  }
  std::erase_if(hash_of_sound_point_,
                [&](const auto& entry) { return !needed.contains(PointPath(entry.first)); });

  std::error_code error;
  for (fs::directory_iterator entry(folder_, error); !error && entry != fs::directory_iterator();
       entry.increment(error)) {
    const fs::path& path = entry->path();
    const std::string name = path.filename();
    int64_t id = 0;
    const bool of_a_child = absl::SimpleAtoi(name.substr(0, name.find('.')), &id) &&
                            children.contains(id) &&
                            (path == PointPath(id) || path == CertificatePath(id));
    const bool is_stale = (of_a_child && !needed.contains(path)) || IsDraftName(name);
    if (!is_stale) continue;
    std::error_code removal_error;
    if (entry->is_directory(removal_error)) continue;  // We make none, so it is not ours.
    fs::remove(path, removal_error);
    if (removal_error)
      note_(absl::StrCat(path.string(), ": cannot be removed: ", removal_error.message()));
  }
  if (error) Fail(folder_, ": cannot be listed: ", error.message());
}

}  // namespace omegabound::library
