// A conditional certificate: an exact point, with an assembly that is no theorem. It has a format
// of its own, which every reader of ordinary certificates refuses. docs/conditional.md defines it.
#pragma once

#include "common/io/json.h"
#include "common/math/certificate.h"

namespace omegabound {

bool IsConditional(const JsonDocument& document);

// Fails as ReadCertificate does. CertificateText writes one, where the program has a conjecture.
Certificate ReadConditionalCertificate(const JsonDocument& document);

}  // namespace omegabound
