#include "core/pictures.h"

#include <fmt/format.h>

#include <algorithm>

#include "core/formats/image_codecs.h"
#include "core/report/overlay.h"
#include "core/targets/box/cuboid.h"

namespace boresight {
namespace {

// A user's name as part of a file's. The number keeps apart names that differ only in other
// letters.
template <typename Named>
std::string FilePart(const std::vector<Named>& all, int index) {
  std::string name = all[index].name.substr(0, 40);
  std::ranges::replace_if(
      name, [](char c) { return !(c >= 'a' && c <= 'z') && !(c >= '0' && c <= '9'); }, '_');
  return name == all[index].name ? name : fmt::format("{}.{}", name, index + 1);
}

// The solved range sensors' points, in the reference frame and free of any range offset.
std::vector<Vector3> ShotPoints(const Inputs& inputs, const Estimate& estimate, int shot) {
  std::vector<Vector3> points;
  for (int sensor = 0; sensor < inputs.sensors(); ++sensor) {
    if (inputs.rig().sensors[sensor].is_camera || !estimate.sensors[sensor] ||
        inputs.FindCapture(shot, sensor) == nullptr)
      continue;
    const double offset_m = estimate.model.departures[Model::Bias(sensor)];
    for (const Vector3& point : inputs.LoadCloud(shot, sensor).points) {
      points.push_back(estimate.model.reference_from_sensor[sensor] *
                       (point - offset_m * point.normalized()));
    }
  }
  return points;
}

std::vector<std::array<Vector3, 2>> BoxEdges(const Rig& rig, const Model& model,
                                             const Model::Target& placement, int camera) {
  const box::Cuboid cuboid{
      model.reference_from_sensor[camera].inverse() * placement.reference_from_target,
      model.FittedSize(placement.target, rig.targets[placement.target].size_m)};
  std::vector<std::array<Vector3, 2>> edges;
  for (const box::Cuboid::Edge& edge : cuboid.VisibleEdges())
    edges.push_back({cuboid.Corner(edge.start), cuboid.Corner(edge.end)});
  return edges;
}

void RenderCapture(const Inputs& inputs, const Estimate* estimate,
                   const std::vector<Vector3>& points, int shot, int sensor,
                   std::vector<Artifact>& artifacts) {
  const std::optional<Image> image = inputs.LoadImage(shot, sensor);
  if (!image) return;
  const Rig& rig = inputs.rig();
  const std::string& name = rig.sensors[sensor].name;
  const auto add = [&](const std::string& suffix, const std::string& what, const Image& picture) {
    artifacts.push_back(
        {fmt::format("shot{}-{}{}.jpg", shot + 1, FilePart(rig.sensors, sensor), suffix),
         "image/jpeg", fmt::format("Shot {}, {}: {}", shot + 1, name, what), name, shot + 1,
         WriteJpeg(picture)});
  };
  Overlay overlay;
  for (const auto& [target, hint] : inputs.FindCapture(shot, sensor)->hints) {
    overlay.clicks_px.insert(overlay.clicks_px.end(), hint.corners_px.begin(),
                             hint.corners_px.end());
  }
  if (estimate == nullptr || !estimate->sensors[sensor]) {
    add("", "not solved", DrawOverlay(*image, inputs.camera(sensor), overlay));
    return;
  }

  const Model& model = estimate->model;
  const Pose camera_from_reference = model.reference_from_sensor[sensor].inverse();
  for (const Vector3& point : points) overlay.points.push_back(camera_from_reference * point);
  std::vector<std::array<Vector3, 2>> all_edges;
  for (const Model::Target& placement : model.placements) {
    if (placement.shot != shot) continue;
    overlay.edges = BoxEdges(rig, model, placement, sensor);
    all_edges.insert(all_edges.end(), overlay.edges.begin(), overlay.edges.end());
    if (const auto close_up = DrawCloseUp(*image, inputs.camera(sensor), overlay)) {
      add("-" + FilePart(rig.targets, placement.target),
          "close-up of " + rig.targets[placement.target].name, *close_up);
    }
  }
  overlay.edges = all_edges;
  add("", "the clouds and the fitted boxes", DrawOverlay(*image, inputs.camera(sensor), overlay));
}

}  // namespace

std::vector<Artifact> RenderPictures(const Inputs& inputs, const Estimate* estimate) {
  std::vector<Artifact> artifacts;
  for (int shot = 0; shot < inputs.shots(); ++shot) {
    const auto points =
        estimate != nullptr ? ShotPoints(inputs, *estimate, shot) : std::vector<Vector3>();
    for (int sensor = 0; sensor < inputs.sensors(); ++sensor) {
      if (inputs.rig().sensors[sensor].is_camera && inputs.FindCapture(shot, sensor) != nullptr) {
        RenderCapture(inputs, estimate, points, shot, sensor, artifacts);
      }
    }
  }
  return artifacts;
}

}  // namespace boresight
