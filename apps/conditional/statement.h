// What the programs say of a conditional certificate. None of it may read as a proof about omega.
#pragma once

#include <optional>
#include <string>

#include "common/io/json_writer.h"
#include "verifier/conditional/inequality.h"

namespace omegabound {

std::string ConditionalSummary(const verifier::Inequality& inequality,
                               const std::optional<Rational>& claim);

// It has no key "omega", so that a program which expects a bound cannot find one.
JsonObject ConditionalJson(const verifier::Inequality& inequality,
                           const std::optional<Rational>& claim);

}  // namespace omegabound
