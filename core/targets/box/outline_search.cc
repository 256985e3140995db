#include "core/targets/box/outline_search.h"

#include "core/features/shape_search.h"

namespace boresight::box {

std::vector<OutlineMatch> SearchOutline(const Image& image, const Camera& camera,
                                        const Prediction& prediction) {
  const Vector3& size_m = prediction.cuboid.size_m;
  const auto visible_edges = [&](const Pose& pose) {
    return Cuboid{pose, size_m}.VisibleSegments();
  };
  std::vector<OutlineMatch> matches;
  for (const ShapeMatch& match :
       SearchShape(image, camera,
                   {prediction.cuboid.sensor_from_box, size_m.norm() / 2, prediction.slack_m,
                    prediction.slack_rad, visible_edges})) {
    matches.push_back({{match.camera_from_target, size_m}, match.reach_px});
  }
  return matches;
}

}  // namespace boresight::box
