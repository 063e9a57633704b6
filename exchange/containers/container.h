// The kinds of file that can hold a vector. Each is told by its content, never by its name.
#pragma once

#include <string>

#include "common/io/input.h"
#include "exchange/numbers.h"

namespace omegabound::exchange {

// In the header or the comment of the files that we write.
inline constexpr const char* kOurMark = "written by omegabound";

struct Container {
  bool (*holds)(absl::string_view start);
  // Lists the file's variables, and leaves the choice to ReadChosenVector (variables.h).
  NumberList (*read)(absl::string_view file, LengthCheck check);
};

// One file each. A new one goes into the list in container.cc.
extern const Container kJson, kMat4, kMat5, kMat73, kNpy, kNpz, kOctaveText, kText;

// Whether the file may be as large as limits::kArchiveBytes.
bool IsArchive(absl::string_view start);

// Whether the file is a JSON object, as our own files are.
bool IsJsonObject(absl::string_view start);

// Fails, saying what the file is, unless some container holds it.
NumberList ReadNumberList(Input& input, LengthCheck check);

// A compressed MATLAB 5 file.
std::string MatBytes(const std::vector<double>& values);
// DeepMind's two: decimal text in a zip, and binary integers in a zip within xz.
std::string NpzBytes(const ExactList& list);
std::string NpzXzBytes(const ExactList& list);

}  // namespace omegabound::exchange
