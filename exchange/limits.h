// What other people's files may ask of us. docs/other-files.md has what level 4 needs.
#pragma once

#include <cstdint>

namespace omegabound::limits {

// Of a zip or xz file, of what the xz unpacks to, and of each member of the zip.
inline constexpr int64_t kArchiveBytes = int64_t{1} << 32;
// A file packed with xz, gzip or zstd may unpack to this much, or to this many times its own size.
inline constexpr int64_t kBytesAtAnyRatio = int64_t{1} << 29;
inline constexpr int64_t kPackingRatio = 1000;
inline constexpr int64_t kXzMemoryBytes = int64_t{1} << 28;
// Members of a zip, or variables of any container.
inline constexpr int64_t kMembers = 10'000;
inline constexpr int64_t kVectorEntries = 20'000'000;
// One number, as text or in an array: 400 digits of 4 bytes each.
inline constexpr int64_t kItemBytes = 1600;
inline constexpr int64_t kNpyHeaderBytes = 1 << 16;
// What is unpacked of a MATLAB 5 file, in memory, to look into its structs and cell arrays.
inline constexpr int64_t kMatlabUnpackedBytes = int64_t{1} << 29;
// What the HDF5 library may take, in the process of its own that reads a MATLAB 7.3 file.
inline constexpr int64_t kHdf5MemoryBytes = int64_t{1} << 29;
inline constexpr int kHdf5Seconds = 20;

}  // namespace omegabound::limits
