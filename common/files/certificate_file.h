// Certificates to and from JSON. Reading checks the layout only: the verifier checks the rest.
#pragma once

#include <string>

#include "common/files/header.h"
#include "common/io/json.h"
#include "common/math/certificate.h"

namespace omegabound {

enum class Extent { kWhole, kProgramAndClaim };

// A wrong layout fails as kRefused; a file that is no certificate, or past a limit, as kBadInput.
Certificate ReadCertificate(const JsonDocument& document, Extent extent = Extent::kWhole);

// The same for any format that holds an exact point.
Certificate ReadExactPoint(const JsonDocument& document, const char* format,
                           Conjectures conjectures, Extent extent);

// A program with a conjecture gets the format of a conditional certificate.
std::string CertificateText(const Certificate& certificate);

}  // namespace omegabound
