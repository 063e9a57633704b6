// Searches level 3, and proves the bound that it finds.
#include <omegabound/optimizer.h>
#include <omegabound/verifier.h>

#include <iostream>

template <class T>
T OrExit(absl::StatusOr<T> result) {
  if (!result.ok()) {
    std::cerr << result.status() << "\n";
    std::exit(1);
  }
  return *std::move(result);
}

int main() {
  const omegabound::Point start = OrExit(omegabound::Point::Start({.level = 3}));
  const omegabound::Evaluation first = OrExit(omegabound::Evaluate(start));
  std::cout << "From " << first.omega << ", in " << first.gradient.size() << " logits\n";

  omegabound::SearchOptions options;
  options.on_progress = [stage = 0](const omegabound::Progress& now) mutable {
    if (stage != now.stage)
      std::cout << "Stage " << (stage = now.stage) << ": " << now.omega << "\n";
    return true;
  };
  const std::string certificate = OrExit(Certify(OrExit(Search(start, options))));
  std::cout << "omega <= " << OrExit(omegabound::VerifyBytes(certificate, "2.3713")).omega << "\n";
}
