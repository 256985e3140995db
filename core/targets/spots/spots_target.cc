#include "core/targets/spots/spots_target.h"

#include "core/inputs/require.h"
#include "core/targets/beams_target.h"
#include "core/targets/spots/spots_detector.h"

namespace boresight::spots {
namespace {

class Spots : public BeamsTarget {
 public:
  explicit Spots(const LaserSpots& stated)
      : BeamsTarget(stated.name, "laser_spots", {.serves_scanners = true, .is_filmed = true}) {}

  std::unique_ptr<Detector> MakeDetector(const Inputs& inputs, int first) const override {
    return MakeSpotsDetector(inputs, first);
  }
};

}  // namespace

void AddTargets(const Job& job, JobTargets& targets) {
  Require(job.laser_spots.size() <= 1, "targets",
          "one laser_spots serves every sensor; remove the others");
  for (const LaserSpots& stated : job.laser_spots) targets.Add(std::make_shared<Spots>(stated));
}

}  // namespace boresight::spots
