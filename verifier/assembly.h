// The last step of a theorem: from the sums over the tree to E_total and M_total.
#pragma once

#include "common/math/parts.h"
#include "verifier/totals.h"

namespace omegabound::verifier {

// By role, or by axis.
using Triple = std::array<LowerBound, 3>;

inline Triple AsRational(const FixedTriple& triple) {
  return {AsRational(triple[0]), AsRational(triple[1]), AsRational(triple[2])};
}

inline LowerBound Min(const Triple& triple) { return Min(triple[0], Min(triple[1], triple[2])); }

class ExactAssembly {
 public:
  static const ExactAssembly& For(Extraction extraction);
  virtual ~ExactAssembly() = default;

  // What the theorem demands of the program itself.
  virtual void CheckProgram(const Program& program) const = 0;

  // Fills in all but the root's parts, which it needs. Refuses if a condition of the theorem fails.
  // The verdict rests on e_total and m_total alone. The terms are for printing.
  virtual void Assemble(const Certificate& certificate, const Totals& totals,
                        Parts<LowerBound>& parts) const = 0;
};

}  // namespace omegabound::verifier
