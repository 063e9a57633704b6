#include "library/evolution/folder.h"

#include <filesystem>

#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "common/files/header.h"
#include "common/files/solution_file.h"
#include "common/io/output.h"
#include "common/watch.h"
#include "library/load.h"
#include "library/save.h"

namespace omegabound::library {
namespace {

namespace fs = std::filesystem;

constexpr const char* kHeader = "evolution.json";
constexpr const char* kLineage = "lineage.jsonl";
constexpr const char* kMembers = "members";
constexpr const char* kBestPoint = "best.json";
constexpr const char* kBestRecipe = "best.recipe.json";
constexpr const char* kPointEnding = ".json.zst";
constexpr const char* kCertificateEnding = ".certificate.json.zst";

std::string BytesOf(const std::string& path) {
  return InFile(path, [&] { return Input::Open(path).Raw(); });
}

bool IsMissing(const std::string& path) {
  std::error_code error;
  return fs::status(path, error).type() == fs::file_type::not_found;
}

std::string RecipeFile(const Child& child) { return RecipeText(child.recipe, ",\n") + "\n"; }

}  // namespace

std::optional<Program> EvolutionFolder::ProgramAt(const std::string& path) {
  const std::string header = absl::StrCat(path, "/", kHeader);
  if (IsMissing(header)) return std::nullopt;
  return InFile(header, [&] {
    Input input = Input::Open(header);
    const JsonDocument document = JsonDocument::Parse(input);
    CheckFormat(document.root(), kEvolutionFormat);
    return ReadProgram(document.root());
  });
}

EvolutionFolder::EvolutionFolder(std::string path, const Program& program, Notify note)
    : path_(std::move(path)),
      program_(program),
      note_(std::move(note)),
      lineage_(PreparedLineage()),
      best_certificate_(CertificatePath(), InspectorOf(PointFormat::kCertificate),
                        OnBetterFile::kMovesAside, note_),
      best_point_(File(kBestPoint), InspectorOf(PointFormat::kSolution), OnBetterFile::kMovesAside,
                  note_),
      best_recipe_(
          File(kBestRecipe),
          [this](const std::string& at) -> std::optional<Score> {
            if (!crowned_recipes_.contains(BytesOf(at))) Fail("is no recipe of the lineage");
            return std::nullopt;
          },
          OnBetterFile::kMovesAside, note_) {
  for (const Child& child : lineage_.children()) Count(child);
  fs::create_directory(File(kMembers));
  RecoverBest();
  PublishBest();
  RemoveStaleFiles();
}

// Makes the folder and its header if need be, and returns the lineage's path.
std::string EvolutionFolder::PreparedLineage() const {
  std::error_code error;
  fs::create_directories(path_, error);
  if (error) Fail(path_, ": cannot be made: ", error.message());
  const std::optional<Program> earlier = ProgramAt(path_);
  if (earlier && !SameProblem(*earlier, program_)) {
    Fail(path_, ": holds an evolution of ", ProgramText(*earlier),
         "; leave those flags out, or choose another folder");
  }
  const bool has_best = !IsMissing(File(kBestPoint)) || !IsMissing(File(kBestRecipe)) ||
                        !IsMissing(CertificatePath());
  const bool has_members = !IsMissing(File(kMembers));
  const bool has_lineage = !IsMissing(File(kLineage));
  if (!earlier && (has_best || has_members || has_lineage)) {
    Fail(path_, ": holds files by our names but no ", kHeader, "; choose another folder");
  }
  // Starting over would give new children the names of the old.
  if (has_lineage ? has_best && fs::file_size(File(kLineage), error) == 0
                  : has_best || has_members) {
    Fail(File(kLineage),
         ": is missing or empty, though the folder has results; restore it, or choose another "
         "folder");
  }
  if (!earlier) {
    JsonObject header = StartFile(kEvolutionFormat);
    WriteProgram(program_, header);
    WriteAtomically(File(kHeader), header.Text() + "\n");
  }
  return File(kLineage);
}

std::string EvolutionFolder::MemberFile(int64_t id, absl::string_view kind) const {
  return File(absl::StrCat(kMembers, "/", id, kind));
}

std::optional<std::string> EvolutionFolder::PointOf(int64_t member) {
  const std::string path = MemberFile(member, kPointEnding);
  if (!IsMissing(path)) return BytesOf(path);
  note_(absl::StrCat(path, " is missing; going on without that member"));
  population_.Forget(member);
  return std::nullopt;
}

void EvolutionFolder::Count(const Child& child) {
  population_.Add(child);
  ids_.insert(child.id);
  failures_ += child.failure.empty() ? 0 : 1;
  if (population_.IsBest(child.id)) crowned_recipes_.insert(RecipeFile(child));
}

// The best child's files come back from their published copy, or the crown goes to a child that
// still has its certificate.
void EvolutionFolder::RecoverBest() {
  const std::optional<Child> best = population_.best();
  if (!best) return;
  const std::string certificate = MemberFile(best->id, kCertificateEnding);
  if (IsMissing(certificate) && !IsMissing(CertificatePath())) {
    const Certified copy =
        InFile(CertificatePath(), [&] { return Verified(BytesOf(CertificatePath())); });
    if (SameProblem(copy.verdict.program, program_) && copy.verdict.omega <= best->certified) {
      WriteAtomically(certificate, copy.bytes);
    }
  }
  if (IsMissing(certificate)) {
    note_(absl::StrCat(certificate, " is missing; going on without that bound"));
    population_.Uncrown();
    for (const Child& child : lineage_.children()) {
      if (!IsMissing(MemberFile(child.id, kCertificateEnding))) population_.Crown(child);
    }
  }
  if (const std::optional<Child>& crowned = population_.best()) {
    crowned_recipes_.insert(RecipeFile(*crowned));
    const std::string point = MemberFile(crowned->id, kPointEnding);
    if (!IsMissing(point)) return;
    const PointFile source = LoadPoint(MemberFile(crowned->id, kCertificateEnding), {}, note_);
    WriteAtomically(point, Compress(SolutionText(source.solution)));
  }
}

void EvolutionFolder::Record(Child child, const std::string& point,
                             const std::string& certificate) {
  const Watch to_the_end(UnlessKeptWaiting());
  child.kept = population_.Admits(child);
  if (child.kept) WriteAtomically(MemberFile(child.id, kPointEnding), point);
  if (child.kept && child.certified)
    WriteAtomically(MemberFile(child.id, kCertificateEnding), certificate);
  lineage_.Append(child);
  Count(child);
  if (population_.IsBest(child.id)) PublishBest();
  RemoveStaleFiles();
}

void EvolutionFolder::PublishBest() {
  const std::optional<Child>& best = population_.best();
  if (!best) return;
  const Score score = {program_, best->omega};
  const std::string certificate = BytesOf(MemberFile(best->id, kCertificateEnding));
  const Solution point = LoadPoint(MemberFile(best->id, kPointEnding), {}, note_).solution;
  best_certificate_.Save(certificate, score);
  best_point_.Save(SolutionText(point), score);
  best_recipe_.Save(RecipeFile(*best), std::nullopt);
}

// Only files that the lineage accounts for, and the drafts of a run that crashed.
void EvolutionFolder::RemoveStaleFiles() const {
  std::set<fs::path> needed;
  for (const Child& member : population_.members())
    needed.insert(MemberFile(member.id, kPointEnding));
  if (const std::optional<Child>& best = population_.best()) {
    needed.insert({MemberFile(best->id, kPointEnding), MemberFile(best->id, kCertificateEnding)});
  }
  for (const fs::directory_entry& entry : fs::directory_iterator(File(kMembers))) {
    const std::string name = entry.path().filename();
    int64_t id = 0;
    const bool of_a_child = absl::SimpleAtoi(name.substr(0, name.find('.')), &id) &&
                            ids_.contains(id) &&
                            (entry.path() == MemberFile(id, kPointEnding) ||
                             entry.path() == MemberFile(id, kCertificateEnding));
    if ((of_a_child && !needed.contains(entry.path())) || IsDraftName(name))
      fs::remove(entry.path());
  }
}

}  // namespace omegabound::library
