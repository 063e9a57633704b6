// The kinds of file that can hold a vector. Each is told by its content, never by its name.
#pragma once

#include <string>

#include "common/io/input.h"
#include "exchange/numbers.h"

namespace omegabound::exchange {

// The field's name for the vector, where a file has names.
inline constexpr const char* kVariable = "params";
// In the header or the comment of the files that we write.
inline constexpr const char* kOurMark = "written by omegabound";

struct Container {
  bool (*holds)(absl::string_view start);
  NumberList (*read)(absl::string_view file, LengthCheck check);
};

// One file each. A new one goes into the list in container.cc.
extern const Container kMat4, kMat5, kMat73, kNpy, kNpz, kOctaveText, kText;

// For the containers that have names.
[[noreturn]] void FailWithoutVariable();
[[noreturn]] void FailAsNotReal();

// Whether the file may be as large as limits::kArchiveBytes.
bool IsArchive(absl::string_view start);

// Fails, saying what the file is, unless some container holds it.
NumberList ReadNumberList(Input& input, LengthCheck check);

// A compressed MATLAB 5 file.
std::string MatBytes(std::vector<double> values);
// DeepMind's two: decimal text in a zip, and binary integers in a zip within xz.
std::string NpzBytes(const ExactList& list);
std::string NpzXzBytes(const ExactList& list);

}  // namespace omegabound::exchange
