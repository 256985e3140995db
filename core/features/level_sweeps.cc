#include "core/features/level_sweeps.h"

#include <numeric>

#include "core/features/scan_segments.h"
#include "core/geometry/statistics.h"
#include "core/sensors/scan_lines.h"

namespace boresight {

std::vector<LevelSweep> LevelSweeps(const RangeView& view) {
  const std::vector<Return>& returns = view.returns();
  ScanLines scan{Vector3::UnitZ(), {std::vector<int>(returns.size())}};
  std::iota(scan.lines[0].begin(), scan.lines[0].end(), 0);
  if (!IsFlat(returns))
    scan = FindScanLines(returns, Vector3::UnitZ()).value_or(ScanLines{Vector3::Zero(), {}});
  std::vector<LevelSweep> sweeps;
  for (const std::vector<int>& line : scan.lines) {
    if (scan.spin_axis != Vector3::UnitZ()) break;
    std::vector<Return> level;
    std::vector<double> slopes;
    for (const int i : line) {
      const Vector3 ray(returns[i].ray.x(), returns[i].ray.y(), 0);
      level.push_back({ray.normalized(), returns[i].range_m * ray.norm()});
      slopes.push_back(returns[i].ray.z() / ray.norm());
    }
    level = InSweepOrder(level);
    sweeps.push_back({level, SweepNoise(level), Median(slopes)});
  }
  return sweeps;
}

}  // namespace boresight
