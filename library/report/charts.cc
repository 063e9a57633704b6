#include "library/report/charts.h"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "absl/strings/str_format.h"
#include "common/math/shapes.h"

namespace omegabound::library {
namespace {

constexpr double kWidth = 440;
constexpr int kDecades = 12;

std::string Svg(double height, const char* label, const std::string& contents) {
  return absl::StrFormat(R"(<svg viewBox="0 0 %g %g" role="img" aria-label="%s">%s</svg>)", kWidth,
                         height, label, contents);
}

std::string Label(double x, double y, const char* anchor, const std::string& text) {
  return absl::StrFormat(R"(<text x="%.1f" y="%.1f" text-anchor="%s">%s</text>)", x, y, anchor,
                         text);
}

std::string PowerLabel(int exponent) {
  return exponent == 0 ? "1" : absl::StrFormat("1e%d", exponent);
}

// Pale yellow through teal to dark blue, darker all the way, so that it reads in grey too.
std::string Shade(double p) {
  const double t = std::clamp(1 + std::log10(std::max(p, 1e-300)) / kDecades, 0.0, 1.0);
  return absl::StrFormat("hsl(%.0f,62%%,%.0f%%)", 55 + 180 * t, 95 - 78 * t * std::sqrt(t));
}

std::string Hexagon(double x, double y, double radius, const std::string& fill,
                    const std::string& title) {
  std::string points;
  for (int corner = 0; corner < 6; ++corner) {
    const double angle = corner * std::numbers::pi / 3;
    absl::StrAppendFormat(&points, "%.1f,%.1f ", x + radius * std::sin(angle),
                          y + radius * std::cos(angle));
  }
  return absl::StrFormat(R"(<polygon points="%s" fill="%s"><title>%s</title></polygon>)", points,
                         fill, title);
}

}  // namespace

std::string HeatMap(int level, const std::vector<double>& alpha) {
  constexpr double kSide = 340;
  constexpr double kTop = 60;
  const int sum = 1 << level;
  const double pitch = kSide / (sum + 1);
  const double row_height = pitch * std::numbers::sqrt3 / 2;
  const double bottom = kTop + sum * row_height + pitch / 2;
  std::string svg;
  const std::vector<Shape>& shapes = ShapesOfLevel(level);
  for (size_t i = 0; i < shapes.size(); ++i) {
    const Shape& s = shapes[i];
    svg +=
        Hexagon(kWidth / 2 + (s[kY] - s[kX]) * pitch / 2, kTop + (sum - s[kZ]) * row_height,
                0.55 * pitch, Shade(alpha[i]), absl::StrFormat("%s: %.3g", ToString(s), alpha[i]));
  }
  svg += Label(kWidth / 2, kTop - pitch * 0.6 - 6, "middle", ToString({0, 0, sum}));
  svg += Label((kWidth - kSide + pitch) / 2, bottom + 20, "middle", ToString({sum, 0, 0}));
  svg += Label((kWidth + kSide - pitch) / 2, bottom + 20, "middle", ToString({0, sum, 0}));
  for (int decade = 0; decade <= kDecades; ++decade) {
    const double y = kTop - 30 + 10 * decade;
    absl::StrAppendFormat(&svg, R"(<rect x="365" y="%g" width="16" height="10.5" fill="%s"/>)", y,
                          Shade(std::pow(10, -decade)));
    if (decade % 4 == 0) svg += Label(386, y + 10, "start", PowerLabel(-decade));
  }
  return Svg(bottom + 30, "Heat map of the root distribution on the triangle of shapes", svg);
}

std::string ConvergenceChart(const std::vector<std::array<double, 2>>& curve) {
  constexpr double kLeft = 52;
  constexpr double kRight = kWidth - 24;
  constexpr double kTop = 12;
  constexpr double kBottom = 200;
  constexpr int kLowestPower = -9;
  if (curve.size() < 2 || !(curve.back()[0] > 0)) return "";
  const auto power_of_gap = [&](double omega) {
    return std::log10(std::clamp(omega - curve.back()[1], std::pow(10, kLowestPower), 1e3));
  };
  const int highest = static_cast<int>(std::floor(power_of_gap(curve.front()[1]))) + 1;
  const auto y_of = [&](double power) {
    return kTop + (kBottom - kTop) * std::max(highest - power, 0.0) / (highest - kLowestPower);
  };
  std::string svg;
  for (int power = kLowestPower; power <= highest; ++power) {
    absl::StrAppendFormat(&svg, R"(<path d="M%g %.1fH%g" stroke="#d9dde5"/>)", kLeft, y_of(power),
                          kRight);
    if (power % 2 != 0) svg += Label(kLeft - 6, y_of(power) + 4, "end", PowerLabel(power));
  }
  for (const double fraction : {0.0, 0.25, 0.5, 0.75, 1.0}) {
    svg += Label(kLeft + fraction * (kRight - kLeft), kBottom + 20, "middle",
                 absl::StrFormat("%.3g s", fraction * curve.back()[0]));
  }
  std::string points;
  for (const auto& [seconds, omega] : curve) {
    absl::StrAppendFormat(
        &points, "%.1f,%.1f ",
        kLeft + (kRight - kLeft) * std::clamp(seconds / curve.back()[0], 0.0, 1.0),
        y_of(power_of_gap(omega)));
  }
  absl::StrAppendFormat(
      &svg, R"(<polyline points="%s" fill="none" stroke="#1d4f91" stroke-width="2"/>)", points);
  return Svg(kBottom + 30, "Distance of the search from its final value, over time", svg);
}

}  // namespace omegabound::library
