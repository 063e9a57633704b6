// Certificates: making, verifying and saving one.
#include "common/io/input.h"
#include "library/certification.h"
#include "library/export.h"
#include "library/report/latex.h"
#include "library/report/output.h"
#include "library/save.h"
#include "python/bindings.h"
#include "python/without_gil.h"
#include "verifier/figures.h"

namespace omegabound::python {
namespace {

using library::Certified;

Certified CertifyPoint(const EvaluatedPoint& point) {
  return LongCall().Run([&] { return library::Certify(point.solution); });
}

// Refuses a certificate that is invalid, or whose bound is above `claim`.
Certified VerifiedWithClaim(std::string bytes, const std::optional<std::string>& claim) {
  Certified certified = library::Verified(std::move(bytes));
  if (claim)
    verifier::CheckClaim(certified.verdict, InFile("claim", [&] { return ParseRational(*claim); }));
  return certified;
}

Certified VerifyBytes(const nb::bytes& data, const std::optional<std::string>& claim) {
  std::string bytes = StringOf(data);
  return LongCall().Run([&] { return VerifiedWithClaim(std::move(bytes), claim); });
}

Certified VerifyFile(const nb::bytes& path, const std::optional<std::string>& claim) {
  const std::string name = StringOf(path);
  return LongCall().Run([&] {
    return InFile(DisplayName(name),
                  [&] { return VerifiedWithClaim(Input::Open(name).Raw(), claim); });
  });
}

// A certificate in memory is tied to no file, so its report and its LaTeX name none.
void SaveCertificate(const Certified& certified, const nb::bytes& path) {
  constexpr library::OnBetterFile kOnBetter = library::OnBetterFile::kMovesAside;
  LongCall call;
  const std::string name = StringOf(path);
  call.Run([&] {
    if (library::IsReportName(name)) {
      library::ReportOutput output(name, call.note());
      return output.Save({certified, library::PointOf(certified), std::nullopt});
    }
    if (library::IsLatexName(name)) {
      library::LatexOutput output(name, call.note());
      return output.Save(library::LatexStatement(certified, std::nullopt)).latex;
    }
    if (library::IsExportName(name))
      return library::PointOutput(name, kOnBetter, call.note()).Save(certified);
    library::CertificateOutput output(name, kOnBetter, call.note());
    return output.Save(library::WithCompression(certified, output.WantsCompression()));
  });
}

}  // namespace

// Exact numbers cross as text, which Python reads into Fractions.
void BindCertificate(nb::module_& module) {
  using verifier::Figures;
  nb::class_<Figures>(module, "Figures")
      .def_ro("e_total", &Figures::e_total)
      .def_ro("m_total", &Figures::m_total);
  using verifier::Verdict;
  nb::class_<Verdict>(module, "Verdict")
      .def_ro("program", &Verdict::program)
      .def_prop_ro("omega", [](const Verdict& self) { return FractionText(self.omega); })
      .def("figures", [](const Verdict& self) {
        return verifier::ShownFigures(self, self.omega, verifier::kPlaces);
      });
  nb::class_<Certified>(module, "Certificate")
      .def_ro("verdict", &Certified::verdict)
      .def("data",
           [](const Certified& self) { return nb::bytes(self.bytes.data(), self.bytes.size()); })
      .def("save", SaveCertificate, nb::arg("path"));
  module.def("certify", CertifyPoint, nb::arg("point"));
  module.def("verify_bytes", VerifyBytes, nb::arg("data"), nb::arg("claim").none());
  module.def("verify_file", VerifyFile, nb::arg("path"), nb::arg("claim").none());
}

}  // namespace omegabound::python
