#include "core/sim/box_pair.h"

#include <algorithm>
#include <cmath>
#include <string>

#include "core/targets/box/cuboid.h"

namespace boresight::sim {
namespace {

// A hand's clicks on the corners that show: a few pixels off, and in no order.
std::vector<Vector2> Click(const Camera& camera, const box::Cuboid& cuboid, int count,
                           Random& random) {
  std::map<int, double> order;
  for (const box::Cuboid::Edge& edge : cuboid.VisibleEdges()) {
    for (const int corner : {edge.start, edge.end}) order[corner] = random.Uniform(0, 1);
  }
  std::map<double, Vector2> shuffled;
  for (const auto& [corner, place] : order) {
    shuffled[place] = (camera.Project(cuboid.Corner(corner)).value() + random.InCube(4).head<2>())
                          .array()
                          .round();
  }
  std::vector<Vector2> clicks;
  for (const auto& [place, click] : shuffled) clicks.push_back(click);
  clicks.resize(std::min<size_t>(clicks.size(), count));
  return clicks;
}

Pose PlaceBox(const BoxPairOptions& options, Random& random) {
  const Vector3 jitter = random.InCube(1);
  if (options.on_floor) {
    return PoseFromXyzRpy({3.9 + 0.2 * jitter.x(), 0.7 * jitter.y(), options.size_m.z() / 2},
                          {0, 0, Radians(45 + 10 * jitter.z())});
  }
  return CornerTowards(random, Vector3(2.8, 0, 1.3) + jitter.cwiseProduct(Vector3(0.25, 0.7, 0.1)),
                       {0, 0, 1.4});
}

}  // namespace

Recording RecordBoxPair(const BoxPairOptions& options) {
  Random random(options.seed);
  const auto mount = [&](const Vector3& xyz_m, const Vector3& rpy_rad) {
    const Vector3 place_m = xyz_m + random.InCube(0.05);
    return PoseFromXyzRpy(place_m, rpy_rad + random.InCube(Radians(2)));
  };
  const Pose world_from_lidar = mount({0, 0, 1.45}, options.lidar_rpy_rad);
  const Pose world_from_camera =
      mount({0.15, 0.25, 1.3}, {0, Radians(options.on_floor ? 12 : 0), 0}) * BodyFromOptical();
  const Lidar lidar{options.pattern, options.range_noise_m, options.range_offset_m,
                    options.ring_offset_sigma_m, options.beam_radius_rad};
  const Camera camera(options.fisheye ? FisheyeLens() : PinholeLens());

  Recording recording;
  recording.truth = {{"lidar", Pose::Identity()},
                     {"camera", world_from_lidar.inverse() * world_from_camera}};
  recording.job.sensors = {{"lidar", SensorKind::kLidar},
                           {"camera", SensorKind::kCamera, camera.intrinsics()}};
  recording.job.boxes = {{"box", options.size_m}};
  const Scene hall = Hall(random, 5);
  for (int number = 1; number <= options.shots; ++number) {
    const Block box = Cardboard(random, PlaceBox(options, random), options.size_m);
    Scene scene = hall;
    if (options.box_present) scene.push_back(box);
    if (!options.on_floor) scene.push_back(Stand(box.world_from_block.translation()));

    Shot& shot = recording.job.shots.emplace_back();
    const std::string stem = "shot" + std::to_string(number);
    for (int frame = 1; frame <= options.frames; ++frame) {
      shot["lidar"].sources.push_back(AsFile(stem + "-lidar-" + std::to_string(frame),
                                             Scan(scene, lidar, world_from_lidar, random)));
    }
    shot["camera"].sources = {
        AsFile(stem + "-camera", Photograph(scene, camera, world_from_camera, random))};
    const box::Cuboid in_camera{world_from_camera.inverse() * box.world_from_block, box.size_m};
    if (options.clicks > 0)
      shot["camera"].hints["box"].corners_px = Click(camera, in_camera, options.clicks, random);
  }
  return recording;
}

}  // namespace boresight::sim
