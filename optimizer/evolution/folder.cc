#include "optimizer/evolution/folder.h"

#include <sys/file.h>

#include <cstring>
#include <filesystem>
#include <fstream>
#include <set>

#include "absl/strings/match.h"
#include "common/files/header.h"
#include "common/files/solution_file.h"
#include "common/io/output.h"
#include "optimizer/files/point_file.h"

namespace omegabound {
namespace {

namespace fs = std::filesystem;

constexpr const char* kHeader = "evolution.json";
constexpr const char* kLineage = "lineage.jsonl";
constexpr const char* kMembers = "members";
constexpr const char* kPoint = ".json.zst";
constexpr const char* kCertificate = ".certificate.json.zst";

std::string BytesOf(const std::string& path) {
  return InFile(path, [&] { return Input::Open(path).Raw(); });
}

}  // namespace

std::optional<Program> EvolutionFolder::ProgramAt(const std::string& path) {
  const std::string header = absl::StrCat(path, "/", kHeader);
  std::error_code ignored;
  if (!fs::exists(header, ignored)) return std::nullopt;
  return InFile(header, [&] {
    Input input = Input::Open(header);
    const JsonDocument document = JsonDocument::Parse(input);
    CheckFormat(document.root(), kEvolutionFormat);
    return ReadProgram(document.root());
  });
}

EvolutionFolder::EvolutionFolder(std::string path, const Program& program)
    : path_(std::move(path)) {
  std::error_code error;
  fs::create_directories(path_, error);
  if (error) Fail(path_, ": cannot be made: ", error.message());
  const std::optional<Program> earlier = ProgramAt(path_);
  if (earlier && !SameProblem(*earlier, program)) {
    Fail(path_, ": holds an evolution of ", ProgramText(*earlier),
         "; leave those flags out, or choose another folder");
  }
  for (const char* name : {kLineage, kMembers, "best.json", "best.recipe.json"}) {
    if (!earlier && (fs::exists(File(name)) || fs::exists(CertificatePath()))) {
      Fail(path_, ": holds files by our names but no ", kHeader, "; choose another folder");
    }
  }
  if (!earlier) {
    JsonObject header = StartFile(kEvolutionFormat);
    WriteProgram(program, header);
    WriteAtomically(File(kHeader), header.Text() + "\n");
  }
  lock_.reset(std::fopen(File(kLineage).c_str(), "ae"));
  if (!lock_) Fail(File(kLineage), ": cannot be written: ", std::strerror(errno));
  // Some cluster file systems have no locks; only one that is held stops us.
  if (flock(fileno(lock_.get()), LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
    Fail(path_, ": another evolve is running there");
  }
  fs::create_directory(File(kMembers));
  Replay();
  PublishBest();
  RemoveStaleFiles();
}

std::string EvolutionFolder::MemberFile(const Child& child, absl::string_view kind) const {
  return File(absl::StrCat(kMembers, "/", child.id, kind));
}

std::string EvolutionFolder::PointOf(const Child& member) const {
  return BytesOf(MemberFile(member, kPoint));
}

void EvolutionFolder::Count(const Child& child) {
  population_.Add(child);
  ++children_;
  failures_ += child.failure.empty() ? 0 : 1;
  next_id_ = std::max(next_id_, child.id + 1);
}

void EvolutionFolder::Replay() {
  std::ifstream lineage(File(kLineage));
  size_t whole_bytes = 0;
  for (std::string line; std::getline(lineage, line) && !lineage.eof();) {
    InFile(absl::StrCat(File(kLineage), ": line ", children_ + 1),
           [&] { Count(ReadChild(JsonDocument::Parse(line).root())); });
    whole_bytes += line.size() + 1;
  }
  fs::resize_file(File(kLineage), whole_bytes);  // A last line without its end was cut by a crash.
}

void EvolutionFolder::Record(Child child, const std::string& point,
                             const std::string& certificate) {
  child.kept = population_.Admits(child);
  if (child.kept) WriteAtomically(MemberFile(child, kPoint), point);
  if (child.kept && child.certified) WriteAtomically(MemberFile(child, kCertificate), certificate);
  Append(File(kLineage), ChildText(child) + "\n");
  Count(child);
  if (population_.best() && population_.best()->id == child.id) PublishBest();
  RemoveStaleFiles();
}

void EvolutionFolder::PublishBest() const {
  const std::optional<Child>& best = population_.best();
  if (!best) return;
  WriteAtomically(CertificatePath(), BytesOf(MemberFile(*best, kCertificate)));
  WriteAtomically(File("best.json"), SolutionText(LoadPoint(MemberFile(*best, kPoint)).solution));
  WriteAtomically(File("best.recipe.json"), RecipeText(best->recipe, ",\n") + "\n");
}

void EvolutionFolder::RemoveStaleFiles() const {
  std::set<fs::path> needed;
  for (const Child& member : population_.members()) needed.insert(MemberFile(member, kPoint));
  if (const std::optional<Child>& best = population_.best()) {
    needed.insert({MemberFile(*best, kPoint), MemberFile(*best, kCertificate)});
  }
  for (const fs::directory_entry& entry : fs::directory_iterator(File(kMembers))) {
    const std::string name = entry.path().filename();
    const bool ours = std::isdigit(static_cast<unsigned char>(name.front())) != 0 &&
                      absl::StrContains(name, kPoint);
    if (ours && !needed.contains(entry.path())) fs::remove(entry.path());
  }
}

}  // namespace omegabound
