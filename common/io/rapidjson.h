// The reader and the writer of RapidJSON.
#pragma once

// In release 1.1.0, its stack adds an offset to a null pointer to learn that it must allocate.
// The result is only compared, so UBSan is told to let that pass, in that one header.
#include <rapidjson/allocators.h>
#ifdef __clang__
#pragma clang attribute push(__attribute__((no_sanitize("pointer-overflow"))), apply_to = function)
#endif
#include <rapidjson/internal/stack.h>
#ifdef __clang__
#pragma clang attribute pop
#endif

#include <rapidjson/encodedstream.h>
#include <rapidjson/error/en.h>
#include <rapidjson/reader.h>
#include <rapidjson/stringbuffer.h>
#include <rapidjson/writer.h>
