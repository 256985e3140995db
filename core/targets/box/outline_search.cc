#include "core/targets/box/outline_search.h"

#include "core/targets/shape_search.h"

namespace boresight::box {

std::vector<OutlineMatch> SearchOutline(const Image& image, const Camera& camera,
                                        const Prediction& prediction) {
  const Vector3& size_m = prediction.cuboid.size_m;
  const auto visible_edges = [&](const Pose& pose) {
    const Cuboid cuboid{pose, size_m};
    std::vector<std::array<Vector3, 2>> edges;
    for (const Cuboid::Edge& edge : cuboid.VisibleEdges())
      edges.push_back({cuboid.Corner(edge.start), cuboid.Corner(edge.end)});
    return edges;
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
