// Paper, sections 2.1 and 2.2: the certificate is a tree, and each variable is in its domain.
#pragma once

#include "common/math/certificate.h"

namespace omegabound::verifier {

// Refuses otherwise. The rest of the verifier relies on it for every length, index and sign.
void CheckDomains(const Certificate& certificate);

}  // namespace omegabound::verifier
