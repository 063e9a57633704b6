// The one engine for assemblies: it turns the description of one, be it a theorem's or a
// conjecture's, into minima of linear forms in the evaluator's sums.
#pragma once

#include <string>
#include <vector>

#include "optimizer/objective/linear_form.h"

namespace omegabound {

// scale * (the least of branches[b] . sums + offsets[b]), in nats.
struct LinearMinimum {
  std::string name;
  int region;           // As in Minimum.
  bool is_matrix_size;  // Else it counts in E_total.
  double scale;
  std::vector<LinearForm> branches;
  std::vector<double> offsets;

  // To explain it by. For each branch of the description, the one here that stands for it; and
  // what to multiply that by, to get the value that the description has.
  std::vector<int> written;
  double written_scale;
};

// Of the program's assembly. Images make some branches equal, and some whole minima. Each is here
// only once, and a minimum has the name of the first of its kind.
std::vector<LinearMinimum> MinimaOf(const Layout& layout);

// `sums` and the result are in bits.
double ValueOf(const Layout& layout, const Formula& formula, const std::vector<double>& sums);

// The most symmetry of the axes that leaves this assembly of a program of this level as it is.
Axes SymmetryOf(const Assembly& assembly, int level);

}  // namespace omegabound
