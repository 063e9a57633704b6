// Points and certificates, each to a guarded path in the format that its name asks for.
#pragma once

#include <memory>
#include <string>

#include "library/certification.h"
#include "library/guarded_output.h"
#include "library/load.h"
#include "solution/solution.h"

namespace omegabound::library {

// Takes only a file of ours in this format. A vector is read with `q`, as that is by then.
GuardedOutput::Inspector InspectorOf(PointFormat format, std::shared_ptr<const int64_t> q = {});

// A solution, compressed if the name ends in .zst; or an export, if the name is that of one.
class PointOutput {
 public:
  PointOutput(const std::string& path, OnBetterFile on_better, const Notify& note);

  // Does nothing for a stream. A failure is only noted, since the disk may have room again later.
  void Checkpoint(const Solution& point, double omega);
  // These return the path that they wrote to.
  std::string Save(const Solution& point, double omega);
  std::string Save(const Certified& certified);

 private:
  std::string Bytes(const Solution& point) const;
  std::string SaveExport(const Certificate& certificate);

  std::shared_ptr<int64_t> q_;  // With which a vector at the path is read.
  Notify note_;
  GuardedOutput output_;
};

// Of a certificate: unless its name ends in .json, or it goes to a terminal.
bool WantsCompression(const std::string& path);

class CertificateOutput {
 public:
  CertificateOutput(const std::string& path, OnBetterFile on_better, const Notify& note);

  bool WantsCompression() const { return library::WantsCompression(output_.path()); }
  // Returns the path that it wrote to.
  std::string Save(const Certified& certified);

 private:
  GuardedOutput output_;
};

}  // namespace omegabound::library
