// What the programs print about a bound: a summary to read, or one JSON object.
#pragma once

#include <string>

#include "common/io/json_writer.h"
#include "common/math/parts.h"
#include "common/math/program.h"
#include "verifier/verify.h"

namespace omegabound {

// Certified figures are rounded in the safe direction, and are strings in JSON.
std::string ProvedSummary(const verifier::Verdict& verdict, const std::optional<Rational>& claim);
JsonObject ProvedJson(const verifier::Verdict& verdict, const std::optional<Rational>& claim);

std::string FloatSummary(const Program& program, const FloatBound& bound);
JsonObject FloatJson(const Program& program, const FloatBound& bound);

}  // namespace omegabound
