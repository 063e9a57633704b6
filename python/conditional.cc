// Conditional certificates: making, verifying and saving one.
#include "library/conditional.h"

#include "common/io/input.h"
#include "library/export.h"
#include "library/report/lemma.h"
#include "library/report/output.h"
#include "python/bindings.h"
#include "python/without_gil.h"
#include "verifier/figures.h"

namespace omegabound::python {
namespace {

using library::ConditionallyCertified;
using verifier::Inequality;

ConditionallyCertified CertifyPointConditionally(const EvaluatedPoint& point) {
  return LongCall().Run([&] { return library::CertifyConditionally(point.solution); });
}

// Nothing, if the bytes are those of some other kind of file.
std::optional<ConditionallyCertified> VerifyIfConditional(const nb::bytes& data,
                                                          const std::optional<std::string>& claim) {
  std::string bytes = StringOf(data);
  return LongCall().Run([&]() -> std::optional<ConditionallyCertified> {
    if (!library::AreConditional(bytes)) return std::nullopt;
    ConditionallyCertified certified = library::VerifiedConditionally(std::move(bytes));
    if (!claim) return certified;
    const Rational exact = InFile("claim", [&] { return ParseRational(*claim); });
    verifier::CheckClaim(certified.inequality, exact);
    return certified;
  });
}

// With the limits and the errors of every other reader of a certificate.
nb::bytes ReadCertificateFile(const nb::bytes& path) {
  const std::string name = StringOf(path);
  const std::string bytes = LongCall().Run(
      [&] { return InFile(DisplayName(name), [&] { return Input::Open(name).Raw(); }); });
  return nb::bytes(bytes.data(), bytes.size());
}

void SaveConditional(const ConditionallyCertified& certified, const nb::bytes& path) {
  LongCall call;
  const std::string name = StringOf(path);
  call.Run([&] {
    if (library::IsReportName(name) || library::IsExportName(name)) {
      Fail(name, ": ", library::kNoReportAndNoExport);
    }
    if (library::IsLatexName(name)) {
      library::LatexOutput output(name, call.note());
      return output.Save(library::LatexLemma(certified, std::nullopt)).latex;
    }
    return library::ConditionalOutput(name, library::OnBetterFile::kMovesAside, call.note())
        .Save(certified);
  });
}

}  // namespace

void BindConditional(nb::module_& module) {
  nb::class_<Inequality>(module, "Inequality")
      .def_ro("program", &Inequality::program)
      .def_prop_ro("holds_at", [](const Inequality& self) { return FractionText(self.holds_at); })
      .def("figures", [](const Inequality& self) {
        return verifier::ShownFigures(self.needed, self.e_total, self.m_total, self.holds_at,
                                      verifier::kPlaces);
      });
  using Own = const ConditionallyCertified&;
  nb::class_<ConditionallyCertified>(module, "ConditionalCertificate")
      .def_ro("inequality", &ConditionallyCertified::inequality)
      .def("data", [](Own self) { return nb::bytes(self.bytes.data(), self.bytes.size()); })
      .def("point",
           [](Own self) {
             return LongCall().Run([&] { return Evaluated(library::PointOf(self)); });
           })
      .def("save", SaveConditional, nb::arg("path"));
  module.def("certify_conditionally", CertifyPointConditionally, nb::arg("point"));
  module.def("verify_if_conditional", VerifyIfConditional, nb::arg("data"),
             nb::arg("claim").none());
  module.def("read_certificate_file", ReadCertificateFile, nb::arg("path"));
}

}  // namespace omegabound::python
