#include "tests/e2e/scene.h"

#include <algorithm>

#include "client/rotation.h"
#include "core/sim/box_pair.h"

namespace boresight::test {
namespace {

Eigen::Quaterniond RotationOf(const v1::Pose& pose) {
  return {pose.rotation().w(), pose.rotation().x(), pose.rotation().y(), pose.rotation().z()};
}

Vector3 PositionOf(const v1::Pose& pose) {
  return {pose.translation_m().x(), pose.translation_m().y(), pose.translation_m().z()};
}

}  // namespace

Scene::Scene(const Options& options) {
  const sim::Recording recording = sim::RecordBoxPair({.box_present = options.box_present});
  job_path_ = sim::WriteRecording(recording, dir_ / "bay [1] é");
  job_ = client::ReadJobFile(job_path_);

  const Pose& truth = recording.truth.at("camera");
  const Vector3 xyz_m = truth.translation();
  const Vector3 rpy_deg = Degrees(1) * RpyFromRotation(truth.linear());
  *lidar_from_camera_.mutable_translation_m() = client::ToVector3({xyz_m[0], xyz_m[1], xyz_m[2]});
  *lidar_from_camera_.mutable_rotation() =
      client::QuaternionFromRpy({rpy_deg[0], rpy_deg[1], rpy_deg[2]});
}

std::filesystem::path Scene::Edited(const std::string& from, const std::string& to) const {
  std::string text = base::ReadFile(job_path_);
  text.replace(text.find(from), from.size(), to);
  return dir_.Write(job_path_.parent_path() / (base::RandomId() + ".yaml"), text);
}

bool Scene::IsAccurate(const v1::Calibration& result) const {
  if (!result.sensors().contains("camera")) return false;
  const v1::Pose& found = result.sensors().at("camera").reference_from_sensor();
  return (PositionOf(found) - PositionOf(lidar_from_camera_)).norm() < 0.015 &&
         RotationOf(found).angularDistance(RotationOf(lidar_from_camera_)) < Radians(0.3);
}

const client::LocalFile& Scene::FileOf(const std::string& extension) const {
  return *std::ranges::find(job_.files, extension,
                            [](const auto& file) { return file.path.extension().string(); });
}

}  // namespace boresight::test
