#include "core/render/overlay_pictures.h"

#include <algorithm>

#include "core/features/camera_rays.h"
#include "core/render/overlay.h"
#include "core/render/picture_series.h"
#include "core/targets/box/cuboid.h"
#include "core/targets/kinds.h"

namespace boresight {
namespace {

std::vector<std::array<Vector3, 2>> EdgesOf(const Rig& rig, const Parameters& model,
                                            const Placement& placement,
                                            const Pose& camera_from_reference) {
  const TargetModel& target = rig.targets[placement.target];
  const Pose pose = camera_from_reference * placement.reference_from_target;
  const Vector3 fitted_m = model.FittedSize(placement.target, target.size_m);
  std::vector<std::array<Vector3, 2>> edges;
  if (target.kind == TargetModel::Kind::kBox) {
    const box::Cuboid cuboid{pose, fitted_m};
    for (const box::Cuboid::Edge& edge : cuboid.VisibleEdges())
      edges.push_back({cuboid.Corner(edge.start), cuboid.Corner(edge.end)});
  } else if (target.kind == TargetModel::Kind::kBoard) {
    const std::vector<Vector3> corners = CornersOf(target, fitted_m);
    for (size_t i = 0; i < corners.size(); ++i)
      edges.push_back({pose * corners[i], pose * corners[(i + 1) % corners.size()]});
  }
  return edges;
}

}  // namespace

std::vector<Artifact> OverlayPictures::OfSolved(int shot, int camera, const Image& image,
                                                std::vector<VisiblePoint> points) const {
  constexpr double kCloseUpPx = 640;
  constexpr double kMostZoom = 1.6;
  const Rig& rig = inputs_.rig();
  const Camera& lens = inputs_.camera(camera);
  const Pose camera_from_reference = estimate_.model.reference_from_sensor[camera].inverse();
  Overlay overlay{std::move(points), {}, Clicks(shot, camera)};
  std::vector<Artifact> pictures;
  std::vector<std::array<Vector3, 2>> all_edges;
  PictureSeries series(rig, shot, camera);
  for (const Placement& placement : estimate_.model.placements) {
    if (placement.shot != shot) continue;
    overlay.edges = EdgesOf(rig, estimate_.model, placement, camera_from_reference);
    all_edges.insert(all_edges.end(), overlay.edges.begin(), overlay.edges.end());
    // A close-up of a rejected view shows why it was rejected.
    const View view{camera, placement.target, shot};
    if (std::ranges::count(estimate_.views, view) + std::ranges::count(estimate_.outliers, view) ==
        0)
      continue;
    if (const auto close_up = DrawCloseUp(image, lens, overlay, kCloseUpPx, kMostZoom)) {
      pictures.push_back(
          series.OfTarget(Artifact::Kind::kCloseUp, "close-up of", placement.target, *close_up));
    }
  }
  overlay.edges = all_edges;
  pictures.push_back(series.Whole(Artifact::Kind::kOverlay, "the clouds and the fitted targets",
                                  DrawOverlay(image, lens, overlay)));
  return pictures;
}

Artifact OverlayPictures::OfUnsolved(int shot, int camera, const Image& image) const {
  return PictureSeries(inputs_.rig(), shot, camera)
      .Whole(Artifact::Kind::kOverlay, "not solved",
             DrawOverlay(image, inputs_.camera(camera), {{}, {}, Clicks(shot, camera)}));
}

std::vector<Vector2> OverlayPictures::Clicks(int shot, int camera) const {
  std::vector<Vector2> clicks_px;
  for (const auto& [target, hint] : inputs_.FindCapture(shot, camera)->hints)
    clicks_px.insert(clicks_px.end(), hint.corners_px.begin(), hint.corners_px.end());
  for (const Hypothesis& hypothesis : finds_.hypotheses) {
    if (hypothesis.shot != shot || hypothesis.sensor != camera ||
        inputs_.rig().targets[hypothesis.target].kind != TargetModel::Kind::kField)
      continue;
    for (const RayAtPoint& point : hypothesis.evidence.points) {
      if (const auto pixel = PixelOf(inputs_.camera(camera), point)) clicks_px.push_back(*pixel);
    }
  }
  return clicks_px;
}

}  // namespace boresight
