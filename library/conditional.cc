#include "library/conditional.h"

#include "common/files/certificate_file.h"
#include "common/files/conditional_file.h"
#include "common/io/output.h"
#include "library/certification.h"
#include "library/save.h"
#include "optimizer/rounding/round.h"

namespace omegabound::library {
namespace {

std::optional<Score> InspectConditional(const std::string& path) {
  Input input = Input::Open(path);
  const verifier::Inequality found = verifier::VerifyConditional(JsonDocument::Parse(input));
  return Score{found.program, found.holds_at.get_d()};
}

}  // namespace

ConditionallyCertified CertifyConditionally(const Solution& solution, bool compressed) {
  Certificate certificate = Round(solution);
  certificate.claim = ClaimAbove(verifier::ShowInequality(certificate).holds_at);
  const std::string text = CertificateText(certificate);
  return VerifiedConditionally(compressed ? Compress(text) : text);
}

ConditionallyCertified VerifiedConditionally(std::string bytes) {
  verifier::Inequality inequality = verifier::VerifyConditional(JsonDocument::Parse(bytes));
  return {std::move(bytes), std::move(inequality)};
}

bool AreConditional(const std::string& bytes) { return IsConditional(JsonDocument::Parse(bytes)); }

Solution PointOf(const ConditionallyCertified& certified) {
  return ToSolution(ReadConditionalCertificate(JsonDocument::Parse(certified.bytes)));
}

ConditionalOutput::ConditionalOutput(const std::string& path, OnBetterFile on_better,
                                     const Notify& note)
    : output_(path, InspectConditional, on_better, note) {}

std::string ConditionalOutput::Save(const ConditionallyCertified& certified) {
  const verifier::Inequality& inequality = certified.inequality;
  return output_.SaveOrRescue(Repacked(certified.bytes, WantsCompression(output_.path())),
                              Score{inequality.program, inequality.holds_at.get_d()});
}

}  // namespace omegabound::library
