#include "core/scene/scene_features.h"

#include <algorithm>

#include "core/parallel.h"
#include "core/scene/edge_alignment.h"

namespace boresight {
namespace {

bool IsMasked(const std::vector<TargetMask>& masks, const Vector3& point_m, double margin_m) {
  return std::ranges::any_of(masks, [&](const TargetMask& mask) {
    return (point_m - mask.centre_m).norm() < mask.radius_m + margin_m;
  });
}

SceneFeatures::OfCloud ReadCloud(const Inputs& inputs, const SceneFeatures::CaptureKey& key,
                                 const SceneFeatures::Options& options) {
  const ScanGrid grid = MakeScanGrid(*inputs.captures().GetCloud(key.first, key.second));
  SceneFeatures::OfCloud own = {grid.axis};
  if (!options.cameras.empty()) own.edges = FindEdgePoints(grid);
  if (options.with_surfaces) own.nodes = FindSurfaceNodes(grid);
  return own;
}

}  // namespace

SceneFeatures::Clouds SceneFeatures::OfClouds(const Inputs& inputs, const Options& options) {
  Clouds clouds;
  std::vector<CaptureKey> keys;
  for (const int shot : options.shots) {
    for (const int sensor : inputs.RangeSensorsIn(shot)) clouds[keys.emplace_back(shot, sensor)];
  }
  InParallel(static_cast<int>(keys.size()),
             [&](int i) { clouds.at(keys[i]) = ReadCloud(inputs, keys[i], options); });
  return clouds;
}

SceneFeatures::SceneFeatures(const Inputs& inputs, const CameraSet& cameras, const Options& options,
                             Clouds ready)
    : cameras_(cameras) {
  // A stand, or whoever holds the target, makes silhouettes well beyond it.
  constexpr double kHolderM = 1.2;
  constexpr double kBesideM = 0.2;
  std::vector<CaptureKey> keys;
  for (const int shot : options.shots) {
    for (const int sensor : inputs.RangeSensorsIn(shot)) clouds_[keys.emplace_back(shot, sensor)];
    for (const int camera : options.cameras) {
      if (inputs.FindCapture(shot, camera) != nullptr) images_[keys.emplace_back(shot, camera)];
    }
  }
  InParallel(static_cast<int>(keys.size()), [&](int i) {
    const auto [shot, sensor] = keys[i];
    if (inputs.IsCamera(sensor)) {
      if (const auto image = inputs.captures().GetImage(shot, sensor))
        images_.at(keys[i]) = std::make_shared<EdgeImage>(*image, cameras[sensor]);
      return;
    }
    OfCloud& own = clouds_.at(keys[i]);
    const auto found = ready.find(keys[i]);
    own = found != ready.end() ? std::move(found->second) : ReadCloud(inputs, keys[i], options);
    const auto masks = options.masks.find(keys[i]);
    if (masks == options.masks.end()) return;
    std::erase_if(own.edges, [&](const EdgePoint& edge) {
      return IsMasked(masks->second, edge.point_m,
                      edge.kind == EdgeKind::kReflectivity ? kBesideM : kHolderM);
    });
    std::erase_if(own.nodes, [&](const SurfaceNode& node) {
      return IsMasked(masks->second, node.point_m, kBesideM);
    });
  });
}

std::vector<EdgeShot> SceneFeatures::EdgeShots(int camera, int lidar,
                                               const PosePrior& prior) const {
  std::vector<EdgeShot> shots;
  for (const auto& [key, image] : images_) {
    const auto cloud = clouds_.find({key.first, lidar});
    if (key.second != camera || !image || cloud == clouds_.end()) continue;
    std::vector<EdgePoint> edges = EdgesInView(cloud->second.edges, cameras_[camera], prior);
    if (!edges.empty())
      shots.push_back({key.first, std::move(edges), image, cloud->second.spin_axis});
  }
  return shots;
}

std::vector<SurfaceShot> SceneFeatures::SurfaceShots(int a, int b) const {
  std::vector<SurfaceShot> shots;
  for (const auto& [key, of_a] : clouds_) {
    const auto of_b = clouds_.find({key.first, b});
    if (key.second != a || of_b == clouds_.end() || of_a.nodes.empty() ||
        of_b->second.nodes.empty())
      continue;
    shots.push_back({std::make_shared<SurfelMap>(of_a.nodes), of_b->second.nodes, key.first});
  }
  return shots;
}

size_t SceneFeatures::CountNodes(int sensor) const {
  size_t most = 0;
  for (const auto& [key, cloud] : clouds_) {
    if (key.second == sensor) most = std::max(most, cloud.nodes.size());
  }
  return most;
}

}  // namespace boresight
