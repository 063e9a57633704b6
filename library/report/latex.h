// A certified bound as a statement for a paper. It needs only a `theorem` and a `proof`
// environment.
#pragma once

#include <optional>
#include <string>

#include "library/report/report.h"

namespace omegabound::library {

std::string LatexStatement(const Certified& certified,
                           const std::optional<std::string>& certificate_path);

// The words "NAME, whose SHA-256 is HASH,". Without a path, they begin at "whose".
std::string LatexFileAndHash(const std::optional<std::string>& path, const std::string& bytes);

// BibtexEntries, as a comment.
std::string BibtexComment();

// All that a statement can cite.
std::string BibtexEntries();

}  // namespace omegabound::library
