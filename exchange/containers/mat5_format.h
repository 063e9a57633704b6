// The MATLAB 5 format (`save -v6` and `-v7`), after MathWorks' manual "MAT-File Format".
//
// A file is a header, and then elements. An element is a tag, which gives its type and size, and
// then that many bytes, padded to a multiple of 8. A variable is an element of type kMatrix, which
// may be wrapped in one of type kCompressed. Its bytes are elements again:
//
//   flags and class | dimensions | name | the numbers, or the variables that it holds
//
// Why we read and write this ourselves, with zlib alone. The usual library, matio, trusts the sizes
// that a damaged file states, and allocates gigabytes; checking them first is all the parsing that
// there is. For writing it would save some twenty lines, but it writes only to a path and does not
// notice a full disk. MATLAB 7.3 is another matter: it is HDF5, which is far too large a format to
// parse by hand, so mat73.cc uses the HDF5 library, in a process of its own.
#pragma once

#include <cstddef>
#include <cstdint>

#include "absl/strings/string_view.h"

namespace omegabound::exchange::mat5 {

// The header is free text, 8 bytes that we do not use, and one of the two versions.
inline constexpr size_t kHeaderBytes = 128;
inline constexpr size_t kHeaderTextBytes = 116;
inline constexpr absl::string_view kBigEndianVersion("\1\0MI", 4);
inline constexpr absl::string_view kLittleEndianVersion("\0\1IM", 4);

inline constexpr size_t kTagBytes = 8;

constexpr size_t PaddingAfter(size_t size) { return (kTagBytes - size % kTagBytes) % kTagBytes; }

// The types of elements. An array of any class may store its numbers in any type that holds them.
inline constexpr uint32_t kInt8 = 1, kUint8 = 2, kInt16 = 3, kUint16 = 4, kInt32 = 5, kUint32 = 6,
                          kSingle = 7, kDouble = 9, kInt64 = 12, kUint64 = 13, kMatrix = 14,
                          kCompressed = 15;

// The class of a variable is the low byte of its flags. Opaque are MATLAB's strings and tables.
inline constexpr uint32_t kClassMask = 0xff, kLogicalFlag = 0x200, kComplexFlag = 0x800;
inline constexpr uint32_t kCellClass = 1, kStructClass = 2, kSparseClass = 5, kDoubleClass = 6,
                          kSingleClass = 7, kOpaqueClass = 17;

}  // namespace omegabound::exchange::mat5
