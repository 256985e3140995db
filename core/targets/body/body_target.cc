#include "core/targets/body/body_target.h"

#include <algorithm>
#include <set>

#include "core/inputs/require.h"

namespace boresight::body {
namespace {

class SideBoard : public StatedTarget {
 public:
  explicit SideBoard(const BodyBoard& stated) : StatedTarget(stated.name, {}) {
    const std::string field = "targets." + name();
    if (stated.standoff_m != 0) CheckLength(stated.standoff_m, 5, field + ".standoff_m");
    if (!stated.size_m) return;
    for (const double side_m : *stated.size_m) CheckLength(side_m, 2.5, field + ".size_m");
  }

  void CheckHint(const Sensor& sensor, const Hint& /*hint*/,
                 const std::string& field) const override {
    Require(sensor.kind != SensorKind::kCamera, field,
            "only LiDARs measure a body_board; move the hint to one");
  }
};

}  // namespace

void AddTargets(const Job& job, JobTargets& targets) {
  std::set<Side> sides;
  for (const BodyBoard& stated : job.body_boards) {
    Require(sides.insert(stated.side).second, "targets." + stated.name + ".side",
            "another board is at that side; give each side one");
    targets.all.push_back(std::make_shared<SideBoard>(stated));
  }
  Require(sides.empty() || sides.size() == 4, "targets",
          "the body needs a body_board at each of front, rear, left and right");
  Require(sides.empty() || std::ranges::count(job.sensors, SensorKind::kLidar, &Sensor::kind) > 0,
          "sensors", "the body is measured by a LiDAR; list one");
  if (job.rear_overhang_m) {
    Require(!sides.empty(), "body.rear_overhang_m",
            "it needs the four body_board targets; add them, or remove it");
    if (*job.rear_overhang_m != 0) CheckLength(*job.rear_overhang_m, 8, "body.rear_overhang_m");
  }
}

}  // namespace boresight::body
