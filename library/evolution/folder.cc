#include "library/evolution/folder.h"

#include <algorithm>
#include <filesystem>

#include "common/files/header.h"
#include "common/io/output.h"
#include "common/work/watch.h"
#include "library/load.h"
#include "library/save.h"
#include "solution/solution_file.h"

namespace omegabound::library {
namespace {

namespace fs = std::filesystem;

constexpr const char* kHeader = "evolution.json";
constexpr const char* kLineage = "lineage.jsonl";
constexpr const char* kMembers = "members";
constexpr const char* kBestPoint = "best.json";
constexpr const char* kBestRecipe = "best.recipe.json";

std::string RecipeFile(const Child& child) { return RecipeText(child.recipe, ",\n") + "\n"; }

}  // namespace

std::optional<Program> EvolutionFolder::ProgramAt(const std::string& path) {
  const std::string header = absl::StrCat(path, "/", kHeader);
  if (IsMissing(header)) return std::nullopt;
  return InFile(header, [&] {
    const std::string text = BytesOfFile(header);
    const JsonDocument document = JsonDocument::Parse(text);
    CheckFormat(document.root(), kEvolutionFormat);
    return ReadProgram(document.root());
  });
}

EvolutionFolder::EvolutionFolder(std::string path, const Program& program, Notify note)
    : path_(std::move(path)),
      program_(program),
      note_(std::move(note)),
      lineage_(PreparedLineage()),
      members_(File(kMembers), program_, note_),
      best_certificate_(CertificatePath(), InspectorOf(PointFormat::kCertificate),
                        OnBetterFile::kMovesAside, note_),
      best_point_(File(kBestPoint), InspectorOf(PointFormat::kSolution), OnBetterFile::kMovesAside,
                  note_),
      best_recipe_(
          File(kBestRecipe),
          [this](const std::string& at) -> std::optional<Score> {
            if (!once_best_recipes_.contains(BytesOfFile(at))) Fail("is no recipe of the lineage");
            return std::nullopt;
          },
          OnBetterFile::kMovesAside, note_) {
  for (const Child& child : lineage_.children()) Count(child);
  RecoverBest();
  members_.RemoveStale(ids_, population_);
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
  const bool lineage_is_empty = has_lineage && fs::file_size(File(kLineage), error) == 0;
  if (error) Fail(File(kLineage), ": cannot be read: ", error.message());
  // Starting over would give new children the names of the old.
  if ((lineage_is_empty && has_best) || (!has_lineage && (has_best || has_members))) {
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

std::optional<std::string> EvolutionFolder::PointOf(const Child& member) {
  std::optional<std::string> point = members_.ReadPoint(member);
  if (!point) {
    note_(absl::StrCat(members_.PointPath(member.id), " is missing; going on without that member"));
    population_.Forget(member.id);
  }
  return point;
}

void EvolutionFolder::Count(const Child& child) {
  population_.Add(child);
  ids_.insert(child.id);
  failures_ += child.failure.empty() ? 0 : 1;
  if (population_.IsBest(child.id)) once_best_recipes_.insert(RecipeFile(child));
}

// Finds the best child whose bound can still be proved, by its own certificate or by the published
// one. Then restores that child's files, and publishes them.
void EvolutionFolder::RecoverBest() {
  std::vector<const Child*> best_first;
  for (const Child& child : lineage_.children()) {
    if (child.kept && child.certified) best_first.push_back(&child);
  }
  std::stable_sort(best_first.begin(), best_first.end(),
                   [](const Child* a, const Child* b) { return a->certified < b->certified; });
  population_.ForgetBest();
  std::optional<Certified> published;
  for (const Child* child : best_first) {
    const bool is_first = child == best_first.front();
    std::optional<std::string> certificate = members_.ReadCertificate(*child);
    // Verifying takes long, so the published one waits until it is needed.
    if (!certificate && is_first) published = PublishedCertificate();
    if (!certificate && published && published->verdict.omega <= child->certified) {
      certificate = published->bytes;
      members_.WriteCertificate(child->id, *certificate);
    }
    if (certificate) {
      population_.UpdateBest(*child);
      once_best_recipes_.insert(RecipeFile(*child));
      Publish(*child, RecoverPoint(*child, *certificate), *certificate);
      return;
    }
    if (is_first) {
      note_(absl::StrCat(members_.CertificatePath(child->id),
                         " is missing; going on without that bound"));
    }
  }
}

// Gives nothing unless it verifies, and is for our problem.
std::optional<Certified> EvolutionFolder::PublishedCertificate() const {
  if (IsMissing(CertificatePath())) return std::nullopt;
  try {
    Certified published = Verified(BytesOfFile(CertificatePath()));
    const Program& program = published.verdict.program;
    if (!SameProblem(program, program_)) Fail("is for ", ProgramText(program));
    return published;
  } catch (const Failure& damage) {
    note_(absl::StrCat(CertificatePath(), ": ", damage.what()));
    return std::nullopt;
  }
}

// A lost point comes back from the published one, which has the record of its search, or else from
// the certificate.
std::string EvolutionFolder::RecoverPoint(const Child& child, const std::string& certificate) {
  if (std::optional<std::string> own = members_.ReadPoint(child)) return *std::move(own);
  const absl::StatusOr<std::string> published = Catching([&] {
    std::string text = BytesOfFile(File(kBestPoint));
    members_.CheckPoint(child, text);
    return text;
  });
  const Solution solution =
      ReadPoint(Input::FromBytes(published.value_or(certificate)), {}, note_).solution;
  std::string point = Compress(SolutionText(solution));
  members_.WritePoint(child.id, point);
  return point;
}

void EvolutionFolder::Record(Child child, const std::string& point,
                             const std::string& certificate) {
  const NoCancel scope;
  child.kept = population_.Admits(child);
  if (child.kept) members_.WritePoint(child.id, point);
  if (child.kept && child.certified) members_.WriteCertificate(child.id, certificate);
  lineage_.Append(child);
  Count(child);
  if (population_.IsBest(child.id)) Publish(child, point, certificate);
  members_.RemoveStale(ids_, population_);
}

// Takes the very bytes that were verified, and reads no file again.
void EvolutionFolder::Publish(const Child& best, const std::string& point,
                              const std::string& certificate) {
  const Score score = {program_, best.omega};
  const std::string point_text = SolutionText(ReadSolution(JsonDocument::Parse(point)));
  best_certificate_.Save(certificate, score);
  best_point_.Save(point_text, score);
  best_recipe_.Save(RecipeFile(best), std::nullopt);
}

}  // namespace omegabound::library
