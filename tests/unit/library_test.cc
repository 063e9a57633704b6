// The public headers alone.
#include <gtest/gtest.h>

#include <cmath>

#include "omegabound/optimizer.h"

namespace omegabound {
namespace {

TEST(Library, TheGradientIsThatOfTheLogits) {
  const Point start = Point::Start({.level = 4}).value();
  std::vector<double> logits = start.Logits();
  for (size_t i = 0; i < logits.size(); ++i) logits[i] += 0.1 * std::sin(i * i);  // Off every tie.
  const Evaluation here = Evaluate(start.WithLogits(logits).value()).value();
  double expected = 0;
  for (size_t i = 0; i < logits.size(); ++i) {
    logits[i] -= 1e-5 * here.gradient.at(i);
    expected -= 1e-5 * here.gradient[i] * here.gradient[i];
  }
  const double change = Evaluate(start.WithLogits(logits).value())->omega - here.omega;
  EXPECT_NEAR(change / expected, 1, 1e-4);
  EXPECT_FALSE(start.WithLogits({1.0}).ok());
}

TEST(Library, AnObjectiveIsBuiltOnceAndDescends) {
  const Point start = Point::Start({.level = 3}).value();
  Objective objective = Objective::Of(start).value();
  std::vector<double> logits = objective.logits();
  EXPECT_NEAR(objective.Evaluate(logits)->omega, Evaluate(start)->omega, 1e-11);
  for (size_t i = 0; i < logits.size(); ++i) logits[i] += 0.1 * std::sin(i * i);
  const Evaluation here = objective.Evaluate(logits).value();
  for (size_t i = 0; i < logits.size(); ++i) logits[i] -= 0.01 * here.gradient.at(i);
  const double lower = objective.Evaluate(logits)->omega;
  EXPECT_LT(lower, here.omega);
  EXPECT_NEAR(Evaluate(objective.PointAt(logits).value())->omega, lower, 1e-11);
  EXPECT_FALSE(objective.Evaluate({1.0}).ok());
  logits[0] = NAN;
  EXPECT_FALSE(objective.Evaluate(logits).ok());
}

TEST(Library, SearchesCertifiesAndVerifies) {
  const Point start = Point::Start({.level = 3}).value();
  int calls = 0;
  SearchOptions options;
  options.on_progress = [&](const Progress& /*progress*/) { return ++calls < 50; };
  const Point best = Search(start, options).value();
  EXPECT_EQ(calls, 50);
  EXPECT_LT(Evaluate(best)->omega, Evaluate(start)->omega);
  const Proof proof = VerifyBytes(Certify(best).value()).value();
  EXPECT_NEAR(std::stod(proof.omega), Evaluate(best)->omega, 1e-12);
}

TEST(Library, ErrorsAreStatuses) {
  EXPECT_FALSE(Point::Start({.level = 9}).ok());
  EXPECT_FALSE(Point::Start({.k = "0"}).ok());
  EXPECT_FALSE(Point::Load("no such file").ok());
  EXPECT_FALSE(Point::Start({.level = 2})->Save("no such folder/point.json").ok());
}

}  // namespace
}  // namespace omegabound
