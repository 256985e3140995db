#include "core/targets/slit_box/slit_box_target.h"

#include "core/inputs/require.h"
#include "core/targets/slit_box/slit_errors.h"

namespace boresight::slit_box {
namespace {

class Slits : public EvaluationTarget {
 public:
  explicit Slits(const SlitBox& stated) : EvaluationTarget(stated.name), stated_(stated) {
    CheckLength(stated.width_m, 5, "targets." + name() + ".width_m");
    CheckLength(stated.depth_m, 5, "targets." + name() + ".depth_m");
  }

  std::vector<MeasuredEdge> MeasureEdges(const RangeView& view, const Image& image,
                                         const Camera& camera,
                                         const Pose& camera_from_sensor) const override {
    return MeasureSlits(view, image, camera, camera_from_sensor, stated_.width_m, stated_.depth_m);
  }

  std::string Remedy() const override {
    return "Show all its slits to both, with the scan across them, and check width_m and depth_m.";
  }

 private:
  SlitBox stated_;
};

}  // namespace

void AddTargets(const Job& job, JobTargets& targets) {
  for (const SlitBox& stated : job.slit_boxes) targets.Add(std::make_shared<Slits>(stated));
}

}  // namespace boresight::slit_box
