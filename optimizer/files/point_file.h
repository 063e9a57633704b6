// Any file that holds a point: a solution, a certificate or a MATLAB file, whatever its name.
#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "common/io/input.h"
#include "common/solution.h"

namespace omegabound {

enum class PointFormat { kSolution, kCertificate, kMatlab };

struct PointFile {
  PointFormat format;
  Solution solution;
};

// A MATLAB file does not hold q, and so needs it. The others ignore it.
PointFile ReadPoint(Input& input, std::optional<int64_t> q = std::nullopt);
PointFile LoadPoint(const std::string& path, std::optional<int64_t> q = std::nullopt);

// By the name: *.mat is MATLAB, *.zst a compressed solution, and anything else a plain one.
PointFormat FormatForName(const std::string& path);
std::string PointBytes(const Solution& solution, const std::string& path);

}  // namespace omegabound
