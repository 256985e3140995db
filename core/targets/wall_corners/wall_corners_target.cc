#include "core/targets/wall_corners/wall_corners_target.h"

#include "core/targets/wall_corners/corner_errors.h"

namespace boresight::wall_corners {
namespace {

class Corners : public EvaluationTarget {
 public:
  using EvaluationTarget::EvaluationTarget;

  std::vector<MeasuredEdge> MeasureEdges(const RangeView& view, const Image& image,
                                         const Camera& camera,
                                         const Pose& camera_from_sensor) const override {
    return MeasureWallCorners(view, image, camera, camera_from_sensor);
  }

  std::string Remedy() const override {
    return "Face both to a bare corner whose walls differ in shade.";
  }
};

}  // namespace

void AddTargets(const Job& job, JobTargets& targets) {
  for (const WallCorners& stated : job.wall_corners)
    targets.Add(std::make_shared<Corners>(stated.name));
}

}  // namespace boresight::wall_corners
