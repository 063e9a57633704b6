#include "optimizer/objective/objective.h"

#include <algorithm>
#include <cmath>

#include "common/work/watch.h"
#include "optimizer/model/counting.h"

namespace omegabound {
namespace {

// Exact zeros are held as tiny probabilities, so an M_total that is truly 0 comes out below this.
constexpr double kLeastMatrixSize = 1e-20;
// Temperature adds this much curvature to a region weight, for each unit.
constexpr double kCurvaturePerTemperature = 3;

// The least Omega that equation (11) allows: (2^(level - 1) log(q + 2) - E_total) / M_total.
double OmegaOf(const Program& program, double e_total, double m_total) {
  const double needed = std::ldexp(std::log(static_cast<double>(program.q) + 2), program.level - 1);
  const double omega = (needed - e_total) / m_total;
  const double least_size = kLeastMatrixSize / std::max(1.0, program.k.get_d());
  return m_total > least_size && std::isfinite(omega) ? omega : HUGE_VAL;
}

}  // namespace

SmoothedObjective::SmoothedObjective(Device& device, const Solution& solution,
                                     const Multipliers& multipliers)
    : evaluator_(device, solution),
      minima_(MinimaOf(layout())),
      region_entropy_(layout().SumCount()) {
  for (int tally = 0; tally < Size(layout().tallies); ++tally) {
    region_entropy_[layout().SumIndex(tally, kernels::kRegionEntropy)] = 1;
  }
  for (const LinearMinimum& minimum : minima_) {
    const size_t count = minimum.branches.size();
    const auto known = multipliers.find(minimum.name);
    centers_.push_back(known != multipliers.end() && known->second.size() == count
                           ? known->second
                           : std::vector<double>(count, 1 / static_cast<double>(count)));
  }
  weights_ = centers_;
}

const SmoothedObjective::Value& SmoothedObjective::Evaluate(double* logits) {
  Heartbeat({"evaluating"});
  sums_ = evaluator_.Forward(logits, smoothing_.max_entropy);
  Assemble();
  return value_;
}

std::vector<double> SmoothedObjective::Branches(size_t minimum) const {
  std::vector<double> values;
  for (const LinearForm& branch : minima_[minimum].branches) values.push_back(Dot(branch, sums_));
  const std::vector<double>& offsets = minima_[minimum].offsets;
  for (size_t b = 0; b < offsets.size(); ++b) values[b] += offsets[b];
  return values;
}

void SmoothedObjective::Assemble() {
  value_ = {};
  smooth_size_ = 0;
  double smooth_retained = smoothing_.temperature * Dot(region_entropy_, sums_);
  for (size_t i = 0; i < minima_.size(); ++i) {
    const LinearMinimum& minimum = minima_[i];
    const std::vector<double> branches = Branches(i);
    SmoothMinimum smooth = Smooth(branches, centers_[i], smoothing_.rho);
    (minimum.is_matrix_size ? value_.m_total : value_.e_total) +=
        minimum.scale * *std::min_element(branches.begin(), branches.end());
    (minimum.is_matrix_size ? smooth_size_ : smooth_retained) += minimum.scale * smooth.value;
    weights_[i] = std::move(smooth.weights);
  }
  value_.omega = OmegaOf(layout().program, value_.e_total, value_.m_total);
  value_.smooth = OmegaOf(layout().program, smooth_retained, smooth_size_);
}

// dOmega/dE_total = -1 / M_total, and dOmega/dM_total = -Omega / M_total.
double SmoothedObjective::Sensitivity(size_t minimum) const {
  return -minima_[minimum].scale * (minima_[minimum].is_matrix_size ? value_.smooth : 1) /
         smooth_size_;
}

// By the chain rule, the weights w = dOmega/dS make w . S a linear form with the gradient of Omega.
void SmoothedObjective::Gradient(double* gradient) {
  LinearForm form(sums_.size());
  AddScaled(form, -smoothing_.temperature / smooth_size_, region_entropy_);
  for (size_t i = 0; i < minima_.size(); ++i) {
    for (size_t b = 0; b < weights_[i].size(); ++b) {
      AddScaled(form, Sensitivity(i) * weights_[i][b], minima_[i].branches[b]);
    }
  }
  GradientOf(form, gradient);
}

void SmoothedObjective::GradientOf(const LinearForm& form, double* gradient) {
  evaluator_.Backward(
      form,
      {smoothing_.curvature_floor,
       smoothing_.region_curvature + kCurvaturePerTemperature * smoothing_.temperature},
      gradient);
}

void SmoothedObjective::SetSmoothing(const Smoothing& smoothing) {
  smoothing_ = smoothing;
  if (!sums_.empty()) Assemble();
}

void SmoothedObjective::CenterMultipliers() {
  if (smoothing_.rho == 0) return;
  centers_ = weights_;
  Assemble();
}

Multipliers SmoothedObjective::multipliers() const {
  Multipliers named;
  for (size_t i = 0; i < minima_.size(); ++i) named[minima_[i].name] = centers_[i];
  return named;
}

Parts<double> SmoothedObjective::Describe() const {
  std::vector<double> bits = sums_;
  for (double& sum : bits) sum /= kernels::kLog2;
  Parts<double> parts;
  parts.e_total = value_.e_total / kernels::kLog2;
  parts.m_total = value_.m_total / kernels::kLog2;
  for (int listed = 0; listed < layout().nodes.front().regions.count; ++listed) {
    const Layout::BlockSource& block = layout().block_sources[listed];
    const int tally = layout().batches[block.batch].tally;
    const double weight = evaluator_.RootWeight(listed);
    Parts<double>::Triple& roles = parts.root_roles[block.region];
    for (int role = 0; role < 3; ++role) {
      roles[role] = bits[layout().SumIndex(tally, kernels::kRetained + role)] / weight;
    }
    parts.e_root += weight * *std::min_element(roles.begin(), roles.end());
  }
  for (const int axis : {kX, kY, kZ}) {
    parts.m_axes[axis] = Dot(FormOf(layout(), TreeTotal::Size(axis)), bits);
  }
  for (const Term& term : TheoremOf(layout().program).Terms(layout().program)) {
    std::vector<double>& figures = parts.terms[term.name];
    for (const Formula& figure : term.figures) figures.push_back(ValueOf(layout(), figure, bits));
  }
  return parts;
}

}  // namespace omegabound
