// Omega and its gradient, for a descent that the user writes.
#include <mutex>

#include "library/point_objective.h"
#include "python/bindings.h"
#include "python/without_gil.h"

namespace omegabound::python {
namespace {

using Vector = nb::ndarray<const double, nb::ndim<1>, nb::c_contig, nb::device::cpu>;
using WritableVector = nb::ndarray<double, nb::ndim<1>, nb::c_contig, nb::device::cpu>;

// Python may call one object from several threads, which a PointObjective does not allow.
class LockedObjective {
 public:
  LockedObjective(const Solution& point, int threads)
      : objective_(point, library::PointObjective::Path::kFast, threads) {}

  std::vector<double> logits() const { return objective_.logits(); }

  // Returns Omega, and fills in `gradient`.
  double Evaluate(const Vector& logits, double smoothing, const WritableVector& gradient) {
    if (gradient.size() != logits.size()) Fail("the gradient must be as long as the logits");
    const GilReleased no_gil;
    const std::lock_guard one_at_a_time(lock_);
    return objective_.Evaluate({logits.data(), logits.size()}, gradient.data(), smoothing).omega;
  }

  EvaluatedPoint PointAt(const Vector& logits) const {
    // A copy, which no other thread can change after it is checked.
    const std::vector<double> own(logits.data(), logits.data() + logits.size());
    return LongCall().Run([&] { return Evaluated(objective_.PointAt(own)); });
  }

 private:
  library::PointObjective objective_;
  std::mutex lock_;
};

// Not nb::init, which would hold the GIL while the point is laid out.
void ConstructObjective(LockedObjective* self, const EvaluatedPoint& point, int threads) {
  LongCall().Run([&] { return new (self) LockedObjective(point.solution, threads); });
}

}  // namespace

void BindObjective(nb::module_& module) {
  nb::class_<LockedObjective>(module, "Objective")
      .def("__init__", ConstructObjective, nb::arg("point"), nb::arg("threads"))
      .def("logits", &LockedObjective::logits)
      // A converted gradient would be a copy, and the caller would never see what is written to it.
      .def("evaluate", &LockedObjective::Evaluate, nb::arg("logits"), nb::arg("smoothing"),
           nb::arg("gradient").noconvert())
      .def("point", &LockedObjective::PointAt, nb::arg("logits"));
}

}  // namespace omegabound::python
