// Whatever once made a fuzz target fail must now be read or refused.
#include <gtest/gtest.h>

#include <filesystem>

#include "tests/fuzz/targets.h"

namespace omegabound::fuzz {
namespace {

TEST(Fuzz, FindingsStayFixed) {
  int count = 0;
  for (const auto& file :
       std::filesystem::directory_iterator(OMEGABOUND_SOURCE "/tests/fuzz/findings")) {
    const std::string bytes = Input::Open(file.path()).Raw();
    for (const auto target : {Point, Container, Recipe, Verifier}) {
      EXPECT_NO_THROW(fuzz::Run(target, bytes)) << file.path();
    }
    ++count;
  }
  EXPECT_GT(count, 0);
}

}  // namespace
}  // namespace omegabound::fuzz
