#include "core/targets/pairs/pairs_target.h"

#include <fmt/format.h>

#include <algorithm>

#include "core/inputs/require.h"
#include "core/targets/beams_target.h"
#include "core/targets/pairs/pairs_detector.h"

namespace boresight::pairs {
namespace {

class Pairs : public BeamsTarget {
 public:
  Pairs(const Job& job, const PointPairs& stated)
      : BeamsTarget(stated.name, "point_pairs",
                    {.serves_scanners = true, .gives_intrinsics = true}) {
    const auto is = [&](const std::string& sensor, bool camera) {
      return std::ranges::any_of(job.sensors, [&](const Sensor& s) {
        return s.name == sensor && (s.kind == SensorKind::kCamera) == camera;
      });
    };
    Require(is(stated.range_sensor, false) && is(stated.camera, true),
            fmt::format("targets.{}.between", name()),
            "name one of the job's range sensors and one of its cameras");
  }

  std::unique_ptr<Detector> MakeDetector(const Inputs& inputs, int first) const override {
    return MakePairsDetector(inputs, first);
  }
};

}  // namespace

void AddTargets(const Job& job, JobTargets& targets) {
  for (const PointPairs& stated : job.point_pairs)
    targets.Add(std::make_shared<Pairs>(job, stated));
}

}  // namespace boresight::pairs
