// The keys that open every file: its format, its version and its program.
#pragma once

#include "absl/strings/string_view.h"
#include "common/io/json.h"
#include "common/io/json_writer.h"
#include "common/math/program.h"

namespace omegabound {

inline constexpr const char* kSolutionFormat = "omega-solution";
inline constexpr const char* kCertificateFormat = "omega-certificate";
inline constexpr const char* kConditionalFormat = "omega-conditional";
inline constexpr const char* kRecipeFormat = "omega-recipe";
inline constexpr const char* kEvolutionFormat = "omega-evolution";
inline constexpr int kFormatVersion = 1;

bool HasFormat(const Json& file, absl::string_view format);

// For a conditional certificate where none was asked for.
[[noreturn]] void RefuseConditional();

// Fails unless the file is a `format` of a version that we read; names the command that fits it.
void CheckFormat(const Json& file, absl::string_view format);
JsonObject StartFile(absl::string_view format);

// Only a solution or a conditional certificate may have an assembly of its own.
enum class Conjectures { kForbidden, kAllowed };

// `k`, `axes`, `words`, `extraction` and `batches` may be left out.
Program ReadProgram(const Json& file, Conjectures conjectures = Conjectures::kForbidden);
void WriteProgram(const Program& program, JsonObject& file);

Shape ReadShape(const Json& shape);

}  // namespace omegabound
