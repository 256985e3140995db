#include "core/sim/recorder.h"

#include <algorithm>

#include "core/targets/box/cuboid.h"

namespace boresight::sim {
namespace {

bool IsScanner(const Lidar& lidar) { return lidar.sweep && lidar.sweep->layers == 1; }

}  // namespace

void Recorder::Mount(const Sensor& sensor, const Vector3& xyz_m, const Vector3& rpy_rad) {
  const Vector3 place_m = xyz_m + random.InCube(0.05);
  const Pose pose = PoseFromXyzRpy(place_m, rpy_rad + random.InCube(Radians(2)));
  world_from_sensor_[sensor.name] = sensor.intrinsics ? pose * BodyFromOptical() : pose;
  recording.job.sensors.push_back(sensor);
  recording.truth[sensor.name] = ReferenceFromWorld() * world_from_sensor_[sensor.name];
}

void Recorder::AddLidar(const std::string& name, const Lidar& lidar, const Vector3& xyz_m,
                        const Vector3& rpy_rad) {
  lidars_[name] = lidar;
  Mount({name, IsScanner(lidar) ? SensorKind::kScanner : SensorKind::kLidar}, xyz_m, rpy_rad);
  recording.truth[name] = recording.truth[name] * lidar.points_from_lidar.inverse();
}

void Recorder::AddCamera(const std::string& name, const Intrinsics& lens, const Vector3& xyz_m,
                         const Vector3& rpy_rad) {
  Mount({name, SensorKind::kCamera, lens}, xyz_m, rpy_rad);
}

void Recorder::Knock(const std::string& name, const Vector3& turn_rad) {
  Pose& pose = world_from_sensor_.at(name);
  const Pose before = pose;
  pose = before * MakePose(RotationFromVector(turn_rad), Vector3::Zero());
  Pose& truth = recording.truth.at(name);
  truth = ReferenceFromWorld() * pose * before.inverse() * ReferenceFromWorld().inverse() * truth;
}

Pose Recorder::ReferenceFromWorld() const {
  const std::string& name = recording.job.sensors.front().name;
  const Pose sensor_from_world = world_from_sensor_.at(name).inverse();
  return lidars_.contains(name) ? lidars_.at(name).points_from_lidar * sensor_from_world
                                : sensor_from_world;
}

Shot& Recorder::Shoot(const Scene& scene, int frames, const std::vector<std::string>& names) {
  Shot& shot = recording.job.shots.emplace_back();
  for (const Sensor& sensor : recording.job.sensors) {
    if (!names.empty() && std::ranges::count(names, sensor.name) == 0) continue;
    const std::string stem =
        "shot" + std::to_string(recording.job.shots.size()) + "-" + sensor.name;
    const Pose& pose = world_from_sensor_.at(sensor.name);
    std::vector<Source>& sources = shot[sensor.name].sources;
    if (sensor.intrinsics)
      sources = {AsFile(stem, Photograph(scene, Camera(*sensor.intrinsics), pose, random))};
    for (int frame = 1; frame <= frames && !sensor.intrinsics; ++frame) {
      sources.push_back(AsFile(stem + "-" + std::to_string(frame),
                               Scan(scene, lidars_.at(sensor.name), pose, random)));
    }
  }
  return shot;
}

std::vector<Vector2> Recorder::Click(const std::string& camera, const Block& box, int count) {
  const Camera lens(
      std::ranges::find(recording.job.sensors, camera, &Sensor::name)->intrinsics.value());
  const box::Cuboid cuboid{world_from_sensor_.at(camera).inverse() * box.world_from_block,
                           box.size_m};
  std::map<int, double> order;
  for (const box::Cuboid::Edge& edge : cuboid.VisibleEdges()) {
    for (const int corner : {edge.start, edge.end}) order[corner] = random.Uniform(0, 1);
  }
  std::map<double, Vector2> shuffled;
  for (const auto& [corner, place] : order) {
    shuffled[place] =
        (lens.Project(cuboid.Corner(corner)).value() + random.InCube(4).head<2>()).array().round();
  }
  std::vector<Vector2> clicks;
  for (const auto& [place, click] : shuffled) clicks.push_back(click);
  clicks.resize(std::min<size_t>(clicks.size(), count));
  return clicks;
}

std::vector<Vector2> Recorder::ClickAt(const std::string& camera,
                                       const std::vector<Vector3>& points_m) {
  constexpr double kMostOffPx = 3;
  std::map<double, Vector2> shuffled;
  for (const Vector3& point_m : points_m) {
    const double place = random.Uniform(0, 1);
    const Vector2 off_px = random.InCube(kMostOffPx).head<2>();
    if (const auto pixel = PixelOf(camera, point_m))
      shuffled[place] = (*pixel + off_px).array().round();
  }
  std::vector<Vector2> clicks;
  for (const auto& [place, click] : shuffled) clicks.push_back(click);
  return clicks;
}

std::optional<Vector2> Recorder::PixelOf(const std::string& camera, const Vector3& point_m) const {
  constexpr double kMarginPx = 5;
  const Camera lens(
      std::ranges::find(recording.job.sensors, camera, &Sensor::name)->intrinsics.value());
  const auto pixel = lens.Project(WorldFrom(camera).inverse() * point_m);
  return pixel && lens.Contains(*pixel, kMarginPx) ? pixel : std::nullopt;
}

void Recorder::GiveNominals(double off_m, double off_rad) {
  for (size_t i = 1; i < recording.job.sensors.size(); ++i) {
    Sensor& sensor = recording.job.sensors[i];
    Vector6 error;
    error.head<3>() = off_m * random.InCube(1).normalized();
    error.tail<3>() = off_rad * random.InCube(1).normalized();
    sensor.nominal = Perturb(recording.truth.at(sensor.name), error);
  }
}

Recorder PairRig::Mount(uint32_t seed) const {
  Recorder recorder(seed);
  const Vector3 place_m(0, 0, height_m);
  recorder.AddLidar(NameOf(lidar), lidar, place_m, lidar_rpy_rad);
  recorder.AddCamera("camera", lens, place_m + camera_offset_m, camera_rpy_rad);
  return recorder;
}

std::string NameOf(const Lidar& lidar) { return IsScanner(lidar) ? "scanner" : "lidar"; }

}  // namespace boresight::sim
