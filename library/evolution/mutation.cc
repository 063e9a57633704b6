#include "library/evolution/mutation.h"

#include <algorithm>
#include <cmath>

#include "common/limits.h"

namespace omegabound::library {
namespace {

constexpr double kChanceOfMove = 0.8;
constexpr double kNumberSpread = 0.5;  // Of the logarithm.
constexpr size_t kMostMutantStages = 24;
constexpr double kLightestCopy = 1e-8;

class Mutator {
 public:
  Mutator(const Recipe& parent, const Program& program, std::mt19937_64& random)
      : program_(program), random_(random), mutant_{parent, ""} {}

  Mutant Run(bool afresh) {
    if (afresh) {
      Note("afresh");
    } else if (Chance(kChanceOfMove)) {
      LeaveBasin();
    }
    do {
      Edit();
    } while (Chance(0.5));
    mutant_.recipe.name = "evolved";
    mutant_.recipe.description.clear();
    return std::move(mutant_);
  }

 private:
  bool Chance(double p) { return std::bernoulli_distribution(p)(random_); }
  size_t Below(size_t count) {
    return std::uniform_int_distribution<size_t>(0, count - 1)(random_);
  }
  double LogUniform(double least, double greatest) {
    return least * std::pow(greatest / least, std::uniform_real_distribution<double>()(random_));
  }
  std::vector<Stage>& stages() { return mutant_.recipe.stages; }
  void Note(absl::string_view what) {
    absl::StrAppend(&mutant_.description, mutant_.description.empty() ? "" : ", ", what);
  }

  // Starts cooler than the parent, then does one thing to the point that descent cannot.
  void LeaveBasin() {
    const double temperature = LogUniform(2e-6, 3e-4);
    while (stages().size() > 2 && stages().front().temperature > temperature) {
      stages().erase(stages().begin());
    }
    Stage first;
    const Stage& model = stages().front();
    for (const StageNumber& number : StageNumbers()) first.*number.member = model.*number.member;
    first.steps = std::max(model.steps, Stage().steps);
    first.temperature = temperature;
    first.perturb = first.revive = first.final_temperature = 0;
    first.least_mass = LogUniform(kLightestCopy, 1e-5);
    switch (Below(6)) {
      case 0:
        Note("reheat");
        first.temperature = std::min(1.0, temperature * LogUniform(2, 10));
        first.revive = 1e-3;
        break;
      case 1:
        Note("revive");
        first.revive = LogUniform(1e-3, 0.3);
        break;
      case 2:
        Note("perturb");
        first.perturb = LogUniform(0.01, 1);
        break;
      case 3:
        Note("unshare");
        first.sharing = Chance(0.5) ? Sharing::kParent : Sharing::kNone;
        first.revive = LogUniform(1e-3, 0.1);
        break;
      case 4:
        Note("break the axis symmetry");
        first.axes = Chance(0.5) && program_.k == 1 ? Axes::kSwap : Axes::kNone;
        first.perturb = LogUniform(0.01, 0.3);
        break;
      default:
        Note(program_.level > limits::kHighestPlainLevel ? "perturb" : "break the palindromes");
        if (program_.level <= limits::kHighestPlainLevel) first.words = Words::kPlain;
        first.perturb = LogUniform(0.01, 0.3);
    }
    if (stages().size() >= kMostMutantStages) stages().erase(stages().begin());
    stages().insert(stages().begin(), first);
  }

  void Edit() {
    const auto stage = stages().begin() + static_cast<ptrdiff_t>(Below(stages().size()));
    const size_t choice = Below(8);
    if (choice == 0 && stages().size() < kMostMutantStages) {
      Note("add a stage");
      Stage cooler = *stage;
      cooler.temperature /= 2;
      cooler.perturb = 0;
      stages().insert(stage + 1, cooler);
    } else if (choice == 1 && stages().size() > 1) {
      Note("drop a stage");
      stages().erase(stage);
    } else if (choice == 2 && stage + 1 != stages().end()) {
      Note("swap two stages");
      std::iter_swap(stage, stage + 1);
    } else {
      ChangeNumber(*stage);
    }
  }

  void ChangeNumber(Stage& stage) {
    std::vector<StageNumber> in_use;
    for (const StageNumber& number : StageNumbers()) {
      const bool applies = !number.method || number.method == stage.method;
      if (applies && (stage.*number.member > 0 || number.member == &Stage::steps)) {
        in_use.push_back(number);
      }
    }
    const StageNumber& number = in_use[Below(in_use.size())];
    const double factor = std::exp(std::normal_distribution<double>(0, kNumberSpread)(random_));
    const bool everywhere = Chance(0.5);
    for (Stage& changed : everywhere ? std::span(stages()) : std::span(&stage, 1)) {
      double& value = changed.*number.member;
      value = number.whole ? std::ceil(value * factor) : value * factor;
      value = std::clamp(value, number.least, number.greatest);
    }
    Note(absl::StrCat("change ", number.key));
  }

  const Program& program_;
  std::mt19937_64& random_;
  Mutant mutant_;
};

}  // namespace

Mutant Mutate(const Recipe& parent, const Program& program, bool afresh, std::mt19937_64& random) {
  return Mutator(parent, program, random).Run(afresh);
}

}  // namespace omegabound::library
