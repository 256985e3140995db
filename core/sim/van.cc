#include "core/sim/van.h"

#include <array>
#include <string>

namespace boresight::sim {
namespace {

constexpr double kVanLengthM = 4.8;
constexpr double kVanWidthM = 1.9;

void ShootBodyBoards(const Scene& bay, Recorder& recorder) {
  const std::array<std::string, 4> names = {"front_board", "left_board", "rear_board",
                                            "right_board"};
  const Vector2 size_m(1.2, 1);
  constexpr double kThicknessM = 0.01;
  for (int side = 0; side < 4; ++side) {
    const double standoff_m = side % 2 == 0 ? 0.1 : 1;
    const double reach_m =
        (side % 2 == 0 ? kVanLengthM : kVanWidthM) / 2 + standoff_m + kThicknessM / 2;
    const Pose world_from_board =
        PoseFromXyzRpy(Vector3::Zero(), {0, 0, Radians(90) * side}) *
        Eigen::Translation3d(reach_m, recorder.random.Uniform(-0.3, 0.3), 1.7);
    Scene scene = bay;
    scene.push_back({world_from_board, {kThicknessM, size_m.x(), size_m.y()}, Vector3::Ones()});
    scene.push_back(Stand(world_from_board * Vector3(0.05, 0, 0)));
    recorder.recording.job.body_boards.push_back(
        {names[side], static_cast<Side>(side), standoff_m, size_m});
    recorder.Shoot(scene, 1, {"roof"})["roof"].hints[names[side]] = {};
  }
  recorder.recording.body = {kVanLengthM, kVanWidthM, recorder.ReferenceFromWorld()};
}

}  // namespace

Recorder MountVan(const VanOptions& options) {
  Recorder recorder(options.seed);
  const auto yaw = [](double degrees) { return Vector3(0, 0, Radians(degrees)); };
  recorder.AddLidar("roof", {}, {0.3, 0, 2.1}, Vector3::Zero());
  for (int rig = 1; rig <= options.rigs; ++rig) {
    const std::string copy = rig == 1 ? "" : std::to_string(rig);
    recorder.AddLidar("left_lidar" + copy,
                      {ScanPattern::kSpinning16, 0.02, options.left_range_offset_m},
                      {2.3, 1.1, 1.2}, yaw(45));
    recorder.AddLidar("right_lidar" + copy, {ScanPattern::kSpinning16}, {2.3, -1.1, 1.2},
                      {Radians(180), 0, Radians(-45)});
    recorder.AddCamera("front" + copy, PinholeLens(), {2.5, 0, 1.2}, yaw(0));
    recorder.AddCamera("left" + copy, FisheyeLens(), {1, 1.05, 1.25}, yaw(90));
    recorder.AddCamera("right" + copy, FisheyeLens(), {1, -1.05, 1.25}, yaw(-90));
    recorder.AddCamera("rear" + copy, PinholeLens(), {-2.5, 0, 1.25}, yaw(180));
  }
  return recorder;
}

Recording RecordVan(const VanOptions& options) {
  const std::array<Vector3, 5> places = {
      {{5.4, 1, 1.2}, {5.4, -1, 1.2}, {1.8, 3.8, 1.2}, {1.8, -3.8, 1.2}, {-5.2, 0, 1.3}}};
  Recorder recorder = MountVan(options);
  Random& random = recorder.random;
  std::vector<BoxTarget>& boxes = recorder.recording.job.boxes;
  for (int i = 0; i < std::ssize(places); ++i) {
    const Vector3 more_m =
        options.same_size ? Vector3::Zero().eval() : (i - 2) * Vector3(0.08, -0.03, 0.04);
    boxes.push_back({"box" + std::to_string(i + 1), Vector3(1.05, 0.8, 0.55) + more_m});
  }
  Scene bay = Hall(random, 7.5);
  bay.push_back({PoseFromXyzRpy({0, 0, 0.65}, Vector3::Zero()),
                 {kVanLengthM, kVanWidthM, 0.8},
                 {0.8, 0.8, 0.85}});

  for (int shot = 0; shot < options.shots; ++shot) {
    Scene scene = bay;
    for (size_t i = 0; i < places.size(); ++i) {
      const Vector3 centre = places[i] + random.InCube(0.15);
      scene.push_back(
          Cardboard(random, CornerTowards(random, centre, {0.8, 0, 1.6}), boxes[i].size_m));
      scene.push_back(Stand(centre));
    }
    recorder.Shoot(scene);
  }
  if (options.body) ShootBodyBoards(bay, recorder);
  recorder.GiveNominals(0.15, Radians(4));
  return recorder.recording;
}

}  // namespace boresight::sim
