#include "verifier/verify.h"

#include "common/files/certificate_file.h"
#include "verifier/assembly.h"
#include "verifier/domains.h"
#include "verifier/logarithm.h"
#include "verifier/require.h"

namespace omegabound::verifier {

UpperBound Needed(const Program& program) {
  return Rational(1 << (program.level - 1)) * AsRational(Log2<Side::kUpper>(program.q + 2));
}

bool Feasible(const UpperBound& needed, const LowerBound& e_total, const LowerBound& m_total,
              const Rational& omega) {
  return omega >= 0 && (e_total + omega * m_total).value() >= needed.value();
}

Rational LeastFeasible(const UpperBound& needed, const LowerBound& e_total,
                       const LowerBound& m_total) {
  const UpperBound shortfall = needed - e_total;
  const Integer grid = PowerOfTen(kPlaces);
  return Fraction(Ceiling(shortfall.value() / m_total.value() * grid), grid);
}

Verdict ProveBound(const Certificate& certificate) {
  const Program& program = certificate.program;
  Require(!program.IsConjecture(), "conditional", "extraction", "is no theorem");
  const ExactAssembly& assembly = ExactAssembly::For(program.extraction);
  assembly.CheckProgram(program);
  CheckDomains(certificate);
  const Totals totals = SumOverTree(certificate);

  Verdict verdict = {program, {}, {}, {}};
  Parts<LowerBound>& parts = verdict.parts;
  for (const Certificate::Region& listed : certificate.root) {
    const Triple& roles = parts.root_roles[listed.region] =
        AsRational(totals.root_roles.at(listed.region));
    parts.e_root += Fraction(listed.weight, certificate.denominator) * Min(roles);
  }
  assembly.Assemble(certificate, totals, parts);
  Require(parts.m_total.value() > 0, "matrix-size", "M_total",
          "is not shown to be positive, so no bound follows");

  verdict.needed = Needed(program);
  verdict.omega = LeastFeasible(verdict.needed, parts.e_total, parts.m_total);
  return verdict;
}

void CheckClaim(const Verdict& verdict, const Rational& claim) {
  const Parts<LowerBound>& parts = verdict.parts;
  Require(Feasible(verdict.needed, parts.e_total, parts.m_total, claim), "claim", "claim",
          ExactText(claim), " does not follow: the certificate proves only ",
          ExactText(verdict.omega));
}

Verdict Verify(Input input) {
  const Certificate certificate = ReadCertificate(JsonDocument::Parse(input));
  Verdict verdict = ProveBound(certificate);
  CheckClaim(verdict, certificate.claim);
  return verdict;
}

}  // namespace omegabound::verifier
