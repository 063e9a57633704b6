// Any file that holds a point, whatever its name: a solution, a certificate, or someone's vector.
#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "common/failure.h"
#include "common/io/input.h"
#include "solution/solution.h"

namespace omegabound::library {

enum class PointFormat { kSolution, kCertificate, kVector, kConditional };

struct PointFile {
  PointFormat format;
  Solution solution;
  std::string certificate = {};  // Its bytes as they are stored, if it is one.
  bool written_by_us = true;
};

inline constexpr const char* kQAsFlag = "--q 5";

// A vector does not hold q, and so needs it. The others ignore it. If q is needed and missing, the
// error ends in `q_example`, which shows how a user of the calling front gives one.
PointFile ReadPoint(Input input, std::optional<int64_t> q, const Notify& note,
                    const char* q_example = kQAsFlag);
PointFile LoadPoint(const std::string& path, std::optional<int64_t> q, const Notify& note,
                    const char* q_example = kQAsFlag);

// The two above refuse a conditional certificate. This gives its bytes, and no solution.
PointFile LoadPointOrConditional(const std::string& path, std::optional<int64_t> q,
                                 const Notify& note);

inline void IgnoreNote(const std::string& /*note*/) {}

// Fails if a q was given, and the file holds another.
void CheckQ(const PointFile& file, const std::string& path, std::optional<int64_t> q);

}  // namespace omegabound::library
