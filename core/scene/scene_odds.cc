#include "core/scene/scene_odds.h"

#include "core/scene/creases.h"
#include "core/scene/edge_odds.h"

namespace boresight {

double SceneOdds::LogOdds(const View& view, const Vector3& centre_m, const Pose& camera_from_lidar,
                          double slack_rad) {
  const CaptureCache& captures = inputs_.captures();
  if (inputs_.sensor(view.sensor).kind != SensorKind::kLidar) return 0;
  if (!images_.contains(view.shot)) images_[view.shot] = captures.GetImage(view.shot, camera_);
  if (!images_[view.shot]) return 0;
  const std::pair key(view.shot, view.sensor);
  if (!edges_.contains(key))
    edges_[key] = FindSilhouettesAndCreases(*captures.GetView(view.shot, view.sensor));
  std::vector<DepthEdge> edges = edges_[key];
  std::erase_if(edges, [&](const DepthEdge& edge) {
    return (edge.point - centre_m).norm() < 0.6 * rig_.targets[view.target].extent_m.norm();
  });
  return LogOddsOfEdges(edges, *images_[view.shot], lens_, camera_from_lidar, centre_m, slack_rad);
}

}  // namespace boresight
