// Our points in other people's files, for their checkers.
#pragma once

#include <string>

#include "common/failure.h"
#include "common/math/certificate.h"
#include "common/math/program.h"

namespace omegabound::library {

// *.mat, *.npz or *.npz.xz.
bool IsExportName(const std::string& path);

// Fails, saying why, unless a file of this name can hold a point of the program.
void CheckExportable(const Program& program, const std::string& path);

struct Exported {
  std::string bytes;
  double omega;  // Of the file's point, in floating point.
};

// The certificate must be valid, but for its claim.
Exported Export(const Certificate& certificate, const std::string& path, const Notify& note);

}  // namespace omegabound::library
