#include "common/files/conditional_file.h"

#include "common/files/certificate_file.h"
#include "common/files/header.h"

namespace omegabound {

bool IsConditional(const JsonDocument& document) {
  return HasFormat(document.root(), kConditionalFormat);
}

Certificate ReadConditionalCertificate(const JsonDocument& document) {
  return ReadExactPoint(document, kConditionalFormat, Conjectures::kAllowed, Extent::kWhole);
}

}  // namespace omegabound
