#include "optimizer/objective/evaluate.h"

#include "optimizer/devices/cpu_device.h"
#include "optimizer/model/logits.h"
#include "optimizer/objective/objective.h"

namespace omegabound {

FloatBound EvaluateOn(Device& device, const Solution& solution) {
  SmoothedObjective objective(device, solution);
  objective.SetSmoothing({.max_entropy = kPreciseMaxEntropy});
  const DeviceArray<double> logits(device, ToLogits(objective.layout(), solution));
  const double omega = objective.Evaluate(logits.data()).omega;
  return {omega, objective.Describe()};
}

FloatBound EvaluateSolution(const Solution& solution) {
  return EvaluateOn(*MakeCpuDevice(BestKernels(), 0), solution);
}

}  // namespace omegabound
