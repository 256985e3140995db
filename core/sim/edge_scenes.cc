#include "core/sim/edge_scenes.h"

#include "core/sim/recorder.h"

namespace boresight::sim {
namespace {

constexpr double kBoxWidthM = 0.6;
constexpr double kBoxDepthM = 0.3;

// With the middle of its front at the origin, and a wall behind it.
Scene SlitBoxScene() {
  constexpr int kSlits = 3;
  constexpr double kSlitM = 0.06;
  constexpr double kStripM = (kBoxWidthM - kSlits * kSlitM) / (kSlits + 1);
  constexpr double kBoxHeightM = 0.7;
  Scene scene = {Wall({-Vector3::UnitX(), -2}, Vector3::Constant(0.5))};
  const auto add = [&](const Vector3& centre_m, const Vector3& size_m, double grey) {
    scene.push_back({MakePose(Matrix3::Identity(), centre_m), size_m, Vector3::Constant(grey)});
  };
  for (int strip = 0; strip <= kSlits; ++strip)
    add({0, (kStripM + kSlitM) * (strip - kSlits / 2.0), 0}, {0, kStripM, kBoxHeightM}, 0.95);
  add({kBoxDepthM, 0, 0}, {0, kBoxWidthM, kBoxHeightM}, 0.05);
  for (const double side : {-0.5, 0.5}) {
    add({kBoxDepthM / 2, side * kBoxWidthM, 0}, {kBoxDepthM, 0, kBoxHeightM}, 0.05);
    add({kBoxDepthM / 2, 0, side * kBoxHeightM}, {kBoxDepthM, kBoxWidthM, 0}, 0.05);
  }
  return scene;
}

Recording RecordAtDistances(const EdgeSceneOptions& options, const Scene& scene) {
  const PairRig rig{Scanner(options.sweep, options.range_noise_m), options.lens};
  Recorder recorder = rig.Mount(options.seed);
  for (const double distance_m : options.distances_m) {
    const Vector3 jitter = recorder.random.InCube(0.08);
    recorder.Shoot(
        Moved(PoseFromXyzRpy({distance_m, jitter.x(), rig.height_m}, {0, 0, jitter.y()}), scene));
  }
  Recording& recording = recorder.recording;
  for (Sensor& sensor : recording.job.sensors) sensor.previous = recording.truth.at(sensor.name);
  return recording;
}

}  // namespace

Recording RecordSlitBox(const EdgeSceneOptions& options) {
  Recording recording = RecordAtDistances(options, SlitBoxScene());
  recording.job.slit_boxes = {{"slits", kBoxWidthM, kBoxDepthM}};
  return recording;
}

Recording RecordWallCorner(const EdgeSceneOptions& options) {
  Recording recording = RecordAtDistances(
      options, {Wall({Vector3(-1, -1, 0).normalized(), 0}, Vector3::Constant(0.85)),
                Wall({Vector3(-1, 1, 0).normalized(), 0}, Vector3::Constant(0.5))});
  recording.job.wall_corners = {{"corners"}};
  return recording;
}

}  // namespace boresight::sim
