#include "core/sim/control_field.h"

#include <fmt/format.h>

#include <cmath>

#include "core/sim/recorder.h"

namespace boresight::sim {
namespace {

constexpr int kFirstId = 101;
constexpr int kColumns = 7;
constexpr int kRows = 5;
constexpr double kCameraPitchRad = Radians(10);
constexpr double kMarkerSideM = 0.13;

Vector3 BlackOrWhite(bool black) { return Vector3::Constant(black ? 0.06 : 0.95); }

Block Plate(const Pose& world_from_marker, double side_m) {
  return Sheet(world_from_marker, Polygon::Rectangle({side_m, side_m}), Vector3::Ones());
}

// The corner's two walls and floor, the two far walls, and the ceiling.
std::vector<Plane> Walls(double skew_rad) {
  return {{Vector3::UnitX(), 0},
          {Vector3(std::sin(skew_rad), std::cos(skew_rad), skew_rad / 2).normalized(), 0},
          {Vector3::UnitZ(), 0},
          {-Vector3::UnitX(), -4.4},
          {-Vector3::UnitY(), -3.7},
          {-Vector3::UnitZ(), -4.2}};
}

Scene Room(const std::vector<Plane>& walls) {
  Scene scene;
  for (const Plane& wall : walls)
    scene.push_back(Wall(wall, Vector3::Constant(0.6 + 0.1 * wall.normal.x())));
  return scene;
}

void AddRoomClutter(bool hidden_wall, Scene& scene) {
  const Vector3 rgb(0.4, 0.3, 0.2);
  const Vector3 size_m = hidden_wall ? Vector3(0.5, 0.8, 1.8) : Vector3(0.25, 0.3, 1.8);
  scene.push_back({PoseFromXyzRpy({size_m.x() / 2, hidden_wall ? 3 : 3.55, 0.9}, Vector3::Zero()),
                   size_m, rgb});
  scene.push_back({PoseFromXyzRpy({3.5, 0.5, 0.9}, {0, 0, 0.4}), {0.9, 0.5, 1.8}, rgb});
  scene.push_back(Stand({1.9, 0.6, 2}));
  scene.push_back(Stand({0.8, 1.9, 2}));
}

// On the floor, and facing the corner.
Pose FieldFromRig(const Vector3& stand_m) {
  return PoseFromXyzRpy({stand_m.x(), stand_m.y(), 0},
                        {0, 0, std::atan2(-stand_m.y(), -stand_m.x())});
}

// Markers that fill the view from the stand, at many depths, each roughly facing it.
Scene Markers(const Scene& room, const Vector3& stand_m, Random& random) {
  const Pose field_from_eye =
      FieldFromRig(stand_m) * PoseFromXyzRpy({0, 0, stand_m.z() + 0.2}, {0, kCameraPitchRad, 0});
  const Viewpoint viewpoint(room, field_from_eye);
  Scene markers;
  for (int i = 0; i < kColumns * kRows; ++i) {
    const Eigen::Vector2i cell(i % kColumns - kColumns / 2, i / kColumns - kRows / 2);
    const Vector3 ray =
        (Vector3(1, 0.2 * cell.x(), 0.17 * cell.y()) + random.InCube(0.025)).normalized();
    const Vector3 place_m = ray * viewpoint.Cast(ray).value().range_m * random.Uniform(0.65, 0.95);
    const Matrix3 slant = RotationFromVector(random.InCube(Radians(25)));
    const Pose pose = field_from_eye * MakePose(slant * RotationWithZ(-ray), place_m);
    markers.push_back(i % 2 == 0 ? QuadrantMarker(pose, kMarkerSideM)
                                 : RingCodedMarker(pose, kMarkerSideM,
                                                   static_cast<uint32_t>(random.Uniform(1, 4095))));
  }
  return markers;
}

ControlField Survey(const ControlFieldOptions& options, const Scene& markers, Random& random) {
  constexpr double kSurveyErrorM = 0.0003;
  const auto as_surveyed = [&](const Vector3& v) {
    return options.left_handed ? Vector3(v.y(), v.x(), v.z()) : v;
  };
  std::string table = "# id x y z\n";
  int id = kFirstId;
  for (const Block& marker : markers) {
    Vector3 point_m = marker.world_from_block.translation() + random.InCube(kSurveyErrorM);
    if (options.wrong_ids.contains(id)) point_m.z() += 0.1;
    table += fmt::format("{} {:.5f}\n", id++, fmt::join(as_surveyed(point_m), " "));
  }
  ControlField field{"field", TextFile("survey.txt", table), 1, options.left_handed};
  if (options.skew_rad == 0 && !options.far_walls) return field;
  field.walls = Walls(options.skew_rad);
  field.walls.resize(options.far_walls ? 5 : 3);
  for (Plane& wall : field.walls) wall.normal = as_surveyed(wall.normal);
  return field;
}

std::string ImagePoints(const ControlFieldOptions& options, const std::string& camera,
                        const Scene& markers, Recorder& recorder) {
  static const std::set<int> clicked = {1, 5, 10, 15, 19, 24, 29, 33};
  std::string table = "# id u v\n";
  for (int i = 0; i < std::ssize(markers); ++i) {
    auto pixel = recorder.PixelOf(camera, markers[i].world_from_block.translation());
    if (!pixel || (options.photograph && !clicked.contains(i))) continue;
    for (double& coordinate : *pixel)
      coordinate += options.photograph ? recorder.random.Uniform(-3, 3)
                                       : recorder.random.Normal(options.pixel_noise_px);
    table += fmt::format("{} {:.3f} {:.3f}\n", kFirstId + i, pixel->x(), pixel->y());
  }
  return table;
}

// A scanner is tilted to cut the floor well before the corner.
Recorder MountRig(const ControlFieldOptions& options) {
  Recorder recorder(options.seed);
  const Vector3& stand_m = options.stand_m;
  const double pitch_rad = std::atan2(stand_m.z(), 0.6 * stand_m.head<2>().norm());
  recorder.AddLidar(NameOf(options.lidar), options.lidar, {0, 0, stand_m.z()},
                    {Radians(4), pitch_rad, 0});
  for (int i = 0; i < options.cameras; ++i) {
    recorder.AddCamera(i == 0 ? "camera" : fmt::format("camera{}", i + 1), options.lens,
                       {0.05, 0.1 - 0.3 * i, stand_m.z() + 0.2},
                       {0, kCameraPitchRad, Radians(4) * i});
  }
  return recorder;
}

void ShootField(const ControlFieldOptions& options, Scene scene, const Scene& markers,
                Recorder& recorder) {
  if (options.photograph) scene.insert(scene.end(), markers.begin(), markers.end());
  Shot& shot = options.photograph ? recorder.Shoot(scene)
                                  : recorder.Shoot(scene, 1, {NameOf(options.lidar)});
  const Job& job = recorder.recording.job;
  for (const Sensor& sensor : job.sensors) {
    if (sensor.kind != SensorKind::kCamera) continue;
    shot[sensor.name].hints["field"].points_px =
        TextFile(fmt::format("shot{}-{}.txt", job.shots.size(), sensor.name),
                 ImagePoints(options, sensor.name, markers, recorder));
  }
}

}  // namespace

Block QuadrantMarker(const Pose& world_from_marker, double side_m) {
  Block plate = Plate(world_from_marker, side_m);
  plate.picture = [side_m](const Vector2& place_m) {
    return BlackOrWhite(place_m.norm() < 0.42 * side_m && place_m.prod() > 0);
  };
  return plate;
}

Block RingCodedMarker(const Pose& world_from_marker, double side_m, uint32_t code) {
  constexpr int kSectors = 12;
  Block plate = Plate(world_from_marker, side_m);
  plate.picture = [side_m, code](const Vector2& place_m) {
    const double radius = place_m.norm() / side_m;
    const int sector =
        static_cast<int>(kSectors * (std::atan2(place_m.y(), place_m.x()) / Radians(360) + 1)) %
        kSectors;
    return BlackOrWhite(radius < 0.15 ||
                        (radius > 0.3 && radius < 0.45 && (code >> sector & 1U) != 0));
  };
  return plate;
}

Recording RecordControlField(const ControlFieldOptions& options) {
  Recorder recorder = MountRig(options);
  Random& random = recorder.random;
  Scene room = Room(Walls(options.skew_rad));
  const Scene markers = Markers(room, options.stand_m, random);
  if (options.cluttered) AddRoomClutter(options.hidden_wall, room);
  recorder.recording.job.control_fields = {Survey(options, markers, random)};
  for (int shot = 0; shot < options.shots; ++shot) {
    const Vector3 step = shot == 0 ? Vector3::Zero() : random.InCube(1);
    const Pose field_from_rig =
        FieldFromRig(options.stand_m) *
        PoseFromXyzRpy({0.3 * step.x(), 0.4 * step.y(), 0}, {0, 0, Radians(10) * step.z()});
    ShootField(options, Moved(field_from_rig.inverse(), room),
               Moved(field_from_rig.inverse(), markers), recorder);
  }
  if (options.nominal) recorder.GiveNominals(0.2, Radians(5));
  return recorder.recording;
}

}  // namespace boresight::sim
