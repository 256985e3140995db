#include "core/sim/surroundings.h"

#include <cmath>
#include <string>

#include "core/sim/recorder.h"
#include "core/sim/van.h"

namespace boresight::sim {
namespace {

constexpr double kBayHeightM = 5.5;
constexpr double kEndlessM = 400;

Block Ground(double side_m) {
  return {PoseFromXyzRpy({0, 0, 0.001}, Vector3::Zero()), {side_m, side_m, 0}, {0.3, 0.3, 0.32}};
}

// On the floor, in sector `index` of `count` round the rig, and facing any way.
Pose SpotInSector(Random& random, int index, int count, double near_m, double far_m) {
  const double bearing_rad = Radians(360) * (index + random.Uniform(0.1, 0.9)) / count;
  const double distance_m = random.Uniform(near_m, far_m);
  return PoseFromXyzRpy({distance_m * std::cos(bearing_rad), distance_m * std::sin(bearing_rad), 0},
                        {0, 0, random.Uniform(0, Radians(360))});
}

Block Upright(const Pose& world_from_foot, const Vector3& size_m, const Vector3& rgb) {
  return {world_from_foot * Eigen::Translation3d(0, 0, size_m.z() / 2), size_m, rgb};
}

Vector3 LightOrDark(Random& random) {
  const double grey = random.Uniform(0, 1) < 0.5 ? 0.17 : 0.82;
  return Vector3::Constant(grey) + random.InCube(0.12);
}

void AddPillars(Random& random, double clear_m, Scene& bay) {
  constexpr int kPillars = 12;
  for (int i = 0; i < kPillars; ++i) {
    const Pose foot = SpotInSector(random, i, kPillars, clear_m + 1, clear_m + 8);
    const double side_m = random.Uniform(0.15, 0.5);
    bay.push_back(Upright(foot, {side_m, side_m, kBayHeightM}, LightOrDark(random)));
  }
}

void AddCrates(Random& random, double clear_m, Scene& bay) {
  constexpr int kCrates = 18;
  for (int i = 0; i < kCrates; ++i) {
    const double near_m = clear_m + 0.8 + 2.5 * (i % 3);
    const Pose foot = SpotInSector(random, i, kCrates, near_m, near_m + 2);
    const Vector3 size_m = Vector3(1.1, 0.9, 0.9 + 0.4 * (i % 3)) + random.InCube(0.35);
    bay.push_back(Upright(foot, size_m, LightOrDark(random)));
  }
}

// Upright things tell nothing of a 2D scanner's height, and little of a camera's.
void AddLeaningPanels(Random& random, double clear_m, Scene& bay) {
  constexpr int kPanels = 9;
  for (int i = 0; i < kPanels; ++i) {
    const Pose foot = SpotInSector(random, i, kPanels, clear_m + 1.5, clear_m + 6);
    const Pose lean =
        PoseFromXyzRpy({0, 0, -0.2}, {0, random.Uniform(Radians(25), Radians(50)), 0});
    const double height_m = random.Uniform(2, 3);
    const Vector3 size_m(0.08, random.Uniform(0.8, 1.5), height_m);
    bay.push_back(Upright(foot * lean, size_m, LightOrDark(random)));
  }
}

void AddFloorPaint(Random& random, double clear_m, Scene& bay) {
  constexpr int kStripes = 12;
  for (int i = 0; i < kStripes; ++i) {
    const Pose middle = SpotInSector(random, i, kStripes, clear_m, clear_m + 4);
    bay.push_back(Upright(middle, {random.Uniform(2, 5), 0.2, 0.002}, {0.92, 0.88, 0.6}));
  }
}

// Nothing stands within `clear_m` of the origin.
Scene FurnishedBay(Random& random, double clear_m) {
  const Vector3 size_m(2 * clear_m + 22, 2 * clear_m + 19, kBayHeightM);
  const Vector3 middle_m = random.InCube(1).cwiseProduct(Vector3(1, 1, 0));
  const Pose floor = PoseFromXyzRpy(middle_m, {0, 0, random.Uniform(0, Radians(180))});
  Scene bay = {Upright(floor, size_m, {0.55, 0.57, 0.6}), Ground(2 * size_m.x())};
  AddPillars(random, clear_m, bay);
  AddCrates(random, clear_m, bay);
  AddLeaningPanels(random, clear_m, bay);
  AddFloorPaint(random, clear_m, bay);
  return bay;
}

Scene BareCorridor(Random& random) {
  constexpr double kHalfWidthM = 2.5;
  constexpr double kCeilingM = 3.2;
  const double middle_m = random.Uniform(-0.5, 0.5);
  Scene corridor = {Ground(kEndlessM), Upright(PoseFromXyzRpy({0, 0, kCeilingM}, Vector3::Zero()),
                                               {kEndlessM, kEndlessM, 0.1}, {0.5, 0.5, 0.5})};
  for (const double side : {-1, 1}) {
    const Pose foot = PoseFromXyzRpy({0, middle_m + side * kHalfWidthM, 0}, Vector3::Zero());
    corridor.push_back(Upright(foot, {kEndlessM, 0.1, kCeilingM}, {0.8, 0.78, 0.7}));
  }
  return corridor;
}

Scene DrawPlace(const SurroundingsOptions& options, Random& random) {
  if (options.place == Place::kYard) return {Ground(kEndlessM)};
  if (options.place == Place::kCorridor) return BareCorridor(random);
  return FurnishedBay(random, options.sensors == SensorSet::kVan ? 4.5 : 2.5);
}

Recorder MountSensorSet(const SurroundingsOptions& options) {
  if (options.sensors == SensorSet::kVan) return MountVan({.seed = options.seed});
  if (options.sensors == SensorSet::kLidarAndCamera)
    return PairRig{options.lidar, options.lens}.Mount(options.seed);
  Recorder recorder(options.seed);
  recorder.AddLidar("lidar", options.lidar, {0, 0, 1.6}, Vector3::Zero());
  if (options.sensors == SensorSet::kTwoLidars) {
    recorder.AddLidar("side_lidar", options.side_lidar, {0.9, 0.6, 1.1},
                      {0, Radians(8), Radians(40)});
  } else {
    recorder.AddLidar("scanner", Scanner(), {0.9, 0, 0.55}, Vector3::Zero());
  }
  return recorder;
}

}  // namespace

Recording RecordSurroundings(const SurroundingsOptions& options) {
  Recorder recorder = MountSensorSet(options);
  Recording& recording = recorder.recording;
  if (options.knock_rad) {
    std::vector<Sensor>& sensors = recording.job.sensors;
    for (Sensor& sensor : sensors) sensor.previous = recording.truth.at(sensor.name);
    recorder.Knock(options.sensors == SensorSet::kVan ? "front" : sensors[1].name,
                   *options.knock_rad * recorder.random.InCube(1).normalized());
  }
  for (int shot = 0; shot < options.shots; ++shot)
    recorder.Shoot(DrawPlace(options, recorder.random));
  if (options.nominal && !options.knock_rad) recorder.GiveNominals(0.1, Radians(2));
  return recording;
}

}  // namespace boresight::sim
