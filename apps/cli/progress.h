// A search's progress on standard error: one updating line on a terminal, plain lines otherwise.
#pragma once

#include "optimizer/search/search.h"

namespace omegabound {

class ProgressLine {
 public:
  ProgressLine();
  ~ProgressLine() { Clear(); }

  void Show(const SearchStatus& status);
  // Before anything else is printed.
  void Clear();

 private:
  bool on_terminal_;
  bool showing_ = false;
  int stage_ = 0;
  double shown_at_ = 0;
};

}  // namespace omegabound
