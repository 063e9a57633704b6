// Certificates to and from JSON. Reading checks the layout only: the verifier checks the rest.
#pragma once

#include <string>

#include "common/io/json.h"
#include "common/math/certificate.h"

namespace omegabound {

enum class Extent { kWhole, kProgramAndClaim };

// A wrong layout fails as kRefused; a file that is no certificate, or past a limit, as kBadInput.
Certificate ReadCertificate(const JsonDocument& document, Extent extent = Extent::kWhole);

std::string CertificateText(const Certificate& certificate);

}  // namespace omegabound
