#include "core/features/range_traits.h"

#include <algorithm>
#include <cmath>

#include "core/geometry/statistics.h"
#include "core/sensors/scan_lines.h"

namespace boresight {
namespace {

void NumberScanLines(const std::vector<Return>& returns, const ScanTraits& traits,
                     Evidence& evidence) {
  const auto scan = FindScanLines(returns, traits.spin_axis);
  if (!scan) return;
  // An axis that was estimated may point either way.
  Eigen::Index largest = 0;
  scan->spin_axis.cwiseAbs().maxCoeff(&largest);
  const Vector3 up = std::copysign(1, scan->spin_axis[largest]) * scan->spin_axis;
  for (const std::vector<int>& line : scan->lines) {
    double sine = 0;
    for (const int i : line) {
      evidence.ranges[i].line = static_cast<int>(evidence.lines.size());
      sine += returns[i].ray.dot(up) / static_cast<double>(line.size());
    }
    evidence.lines.push_back({returns[line.front()].ring, std::asin(std::clamp(sine, -1.0, 1.0))});
  }
}

// Intensity also varies with the ring, the range and the incidence. Only a contrast that none of
// those gives within one face is taken for print.
void MarkDarkness(const std::vector<Return>& returns, int plane, Evidence& evidence) {
  constexpr double kBrightestBlack = 0.4;
  std::vector<double> intensities;
  for (size_t i = 0; i < returns.size(); ++i) {
    if (evidence.ranges[i].plane == plane) intensities.push_back(returns[i].intensity);
  }
  const double white = Quantile(intensities, 0.85);
  const double black = Quantile(intensities, 0.05);
  if (!(black >= 0 && black < kBrightestBlack * white)) return;
  for (size_t i = 0; i < returns.size(); ++i) {
    if (evidence.ranges[i].plane == plane && returns[i].intensity < white)
      evidence.ranges[i].darkness = 1 - std::max<double>(returns[i].intensity, 0) / white;
  }
}

}  // namespace

void DescribeRanges(const std::vector<Return>& returns, const ScanTraits& traits,
                    Evidence& evidence) {
  NumberScanLines(returns, traits, evidence);
  for (int plane = 0; plane < std::ssize(evidence.planes); ++plane)
    MarkDarkness(returns, plane, evidence);
}

}  // namespace boresight
