// What the fuzzers run. Any input may be refused with a Failure; anything else is a finding.
#pragma once

#include <stdexcept>
#include <string>

#include "exchange/containers/container.h"
#include "library/evolution/population.h"
#include "library/load.h"
#include "optimizer/objective/evaluate.h"
#include "optimizer/rounding/round.h"
#include "optimizer/search/record.h"
#include "verifier/verify.h"

namespace omegabound::fuzz {

// Solutions, certificates as starting points, and other people's vectors. What is read must round
// to a certificate that the verifier takes, unless its M_total is 0.
inline void Point(const std::string& bytes) {
  const Solution point =
      library::ReadPoint(Input::FromBytes(bytes), 5, library::IgnoreNote).solution;
  ReadRecord(point);
  const FloatBound bound = EvaluateSolution(point);
  const auto verdict = Catching([&] { return verifier::ProveBound(Round(point)); });
  if (!verdict.ok() && bound.parts.m_total > 1e-9 &&
      point.program.extraction == Extraction::kLevels && !point.program.IsConjecture()) {
    throw std::logic_error(std::string(verdict.status().message()));
  }
}

// The containers alone, which is far quicker, and with any length that is small.
inline void Container(const std::string& bytes) {
  Input input = Input::FromBytes(bytes);
  exchange::ReadNumberList(input, [](uint64_t length) {
    if (length > 10'000) Fail("is too long");
  });
}

// Recipes, and the lines of a lineage.
inline void Recipe(const std::string& bytes) {
  const JsonDocument document = JsonDocument::Parse(bytes);
  const Json json = document.root();
  const std::string text =
      RecipeText(json.Find("id") ? library::ReadChild(json).recipe : ReadRecipe(json));
  if (!Catching([&] { return ReadRecipe(JsonDocument::Parse(text).root()); }).ok()) {
    throw std::logic_error("a recipe that we wrote is refused");
  }
}

// No search has found a point of level 2 below 2.37432, so a lower bound points to a false proof.
inline void Verifier(const std::string& bytes) {
  const verifier::Verdict verdict = verifier::Verify(Input::FromBytes(bytes));
  if (verdict.program.level == 2 && verdict.program.k >= 1 &&
      verdict.omega < Fraction(237432, 100000)) {
    throw std::logic_error("an impossible bound was proved");
  }
}

inline void Run(void (*target)(const std::string&), const std::string& bytes) {
  try {
    target(bytes);
  } catch (const Failure& failure) {
    for (const char* c = failure.what(); *c != 0; ++c) {
      if (static_cast<unsigned char>(*c) < ' ')
        throw std::logic_error("a control character in a message");
    }
  }
}

}  // namespace omegabound::fuzz
