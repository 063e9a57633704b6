// A vector in someone else's JSON: a list of numbers, within any objects and lists.
#pragma once

#include "common/io/json.h"
#include "exchange/numbers.h"

namespace omegabound::exchange {

// Whether it is, or is meant to be, a file of ours; or a notebook. Those are never searched for a
// vector, since one of their lists might have a known length by chance.
bool HasOwnStructure(const JsonDocument& document);

NumberList ReadJsonVector(const JsonDocument& document, LengthCheck check);

}  // namespace omegabound::exchange
