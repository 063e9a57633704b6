// What a file may ask of us. docs/certificate-format.md has what the literal program needs.
#pragma once

#include <cstdint>

namespace omegabound::limits {

inline constexpr int64_t kFileBytes = int64_t{1} << 30;
inline constexpr int64_t kUnpackedBytes = int64_t{1} << 30;
inline constexpr int kZstdWindowLog = 27;
// The longest run of bytes that holds no whole JSON token.
inline constexpr int64_t kTokenBytes = int64_t{1} << 22;
inline constexpr int kNesting = 32;
// Entries of one list, and so the number of nodes.
inline constexpr int64_t kListEntries = 5'000'000;
inline constexpr int64_t kObjectKeys = 10'000;
inline constexpr int64_t kValues = 80'000'000;
inline constexpr int kDigits = 400;
inline constexpr int kExponent = 400;
inline constexpr int kDenominatorDigits = 30;
inline constexpr int kLowestLevel = 2;
inline constexpr int kHighestLevel = 5;
inline constexpr int kHighestPlainLevel = 4;
inline constexpr int64_t kLargestQ = 1'000'000'000;
// The sum, over all blocks, of the number of words or orbits at the block's level.
inline constexpr int64_t kWork = 250'000'000;

}  // namespace omegabound::limits
