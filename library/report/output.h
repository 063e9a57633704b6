// A report or LaTeX, sealed, to a guarded path.
#pragma once

#include <optional>
#include <string>

#include "library/guarded_output.h"
#include "library/report/report.h"

namespace omegabound::library {

// *.html and *.tex.
bool IsReportName(const std::string& path);
bool IsLatexName(const std::string& path);

class ReportOutput {
 public:
  // Fails at once if the path cannot be written.
  ReportOutput(const std::string& path, const Notify& note);

  // Returns the path that it wrote to.
  std::string Save(const ReportSubject& subject);

 private:
  GuardedOutput output_;
};

// A statement or a lemma at NAME.tex, and its bibliography at NAME.bib. If the path is a stream,
// the bibliography is only in the text's comments.
class LatexOutput {
 public:
  struct Paths {
    std::string latex;
    std::optional<std::string> bibliography;
  };

  static Paths PathsFor(const std::string& path);

  // Fails at once if either path cannot be written, or if they are one file.
  LatexOutput(const std::string& path, const Notify& note);

  // Returns the paths that it wrote to.
  Paths Save(const std::string& latex);

 private:
  GuardedOutput latex_;
  std::optional<GuardedOutput> bibliography_;
};

}  // namespace omegabound::library
