// What a container holds, and the one rule by which the vector is chosen from that.
#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <vector>

#include "exchange/numbers.h"

namespace omegabound::exchange {

// The name that the vector has in the published files.
inline constexpr const char* kVariable = "params";

inline constexpr const char* kNotReal = "is not a row or a column of real numbers";
inline constexpr const char* kSparse =
    "is a sparse matrix; save it in full, as by full() in MATLAB or toarray() in SciPy";

// One thing in a file. Exactly one of `read`, `members` and `refusal` is set. Listing a variable
// costs little: its numbers, or its members, are read only if they are asked for.
struct Variable {
  std::string name;  // Empty where the container has no names.
  std::vector<uint64_t> shape = {};

  // Of an array of real numbers. Called only if it is a row or a column of a known length.
  std::function<NumberList()> read = {};
  // Of a group, which is whatever holds other variables: a struct, a cell array, a JSON object.
  std::function<std::vector<Variable>()> members = {};
  // Of anything else: why we cannot read it, such as kSparse.
  std::string refusal = {};
};

// Appends to a list of variables, unless that would pass the limit on their number.
void AddVariable(std::vector<Variable>& variables, Variable variable);

// Reads `params`, or else the only vector of a known length. The same rule holds within each
// group. Of two variables with one name the last counts, as when MATLAB or NumPy loads the file.
// Fails, naming what the file holds, if that leaves no vector or several.
NumberList ReadChosenVector(std::vector<Variable> variables, LengthCheck check);

}  // namespace omegabound::exchange
