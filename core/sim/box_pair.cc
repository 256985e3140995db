#include "core/sim/box_pair.h"

#include "core/sim/recorder.h"

namespace boresight::sim {
namespace {

Pose PlaceBox(const BoxPairOptions& options, Random& random) {
  const Vector3 jitter = random.InCube(1);
  if (options.on_floor) {
    return PoseFromXyzRpy({3.9 + 0.2 * jitter.x(), 0.7 * jitter.y(), options.size_m.z() / 2},
                          {0, 0, Radians(45 + 10 * jitter.z())});
  }
  return CornerTowards(random, Vector3(2.8, 0, 1.3) + jitter.cwiseProduct(Vector3(0.25, 0.7, 0.1)),
                       {0, 0, 1.4});
}

// A pole in front of the box, and a panel of the box's own colour behind half of it.
void AddClutterAroundBox(const Block& box, Random& random, Scene& scene) {
  const Vector3 centre = box.world_from_block.translation();
  const double side = random.Uniform(-1, 1);
  scene.push_back({PoseFromXyzRpy({centre.x() - 0.7, 0.75 * centre.y() + 0.25 * side + 0.1, 1},
                                  Vector3::Zero()),
                   {0.1, 0.1, 2},
                   {0.3, 0.3, 0.35}});
  scene.push_back({PoseFromXyzRpy(centre + Vector3(1, side > 0 ? -0.9 : 0.9, 0), Vector3::Zero()),
                   {0.04, 1.8, 2.6},
                   box.rgb});
}

}  // namespace

Recording RecordBoxPair(const BoxPairOptions& options) {
  Recorder recorder(options.seed);
  Random& random = recorder.random;
  recorder.AddLidar(
      "lidar",
      options.lidar.value_or(Lidar{options.pattern, options.range_noise_m, options.range_offset_m,
                                   options.ring_offset_sigma_m, options.beam_radius_rad}),
      {0, 0, 1.45}, options.lidar_rpy_rad);
  recorder.AddCamera("camera", options.lens, {0.15, 0.25, 1.3},
                     {0, Radians(options.on_floor ? 12 : 0), 0});
  recorder.recording.job.boxes = {{"box", options.size_m}};
  const Scene hall = Hall(random, 5);
  for (int number = 1; number <= options.shots; ++number) {
    Block box = Cardboard(random, PlaceBox(options, random), options.size_m);
    box.band_inset_m = options.band_inset_m;
    Scene scene = hall;
    if (options.box_present) scene.push_back(box);
    if (!options.on_floor) scene.push_back(Stand(box.world_from_block.translation()));
    if (options.cluttered) AddClutterAroundBox(box, random, scene);
    recorder.recording.reference_from_target.push_back(recorder.ReferenceFromWorld() *
                                                       box.world_from_block);
    recorder.Shoot(scene, options.frames);
    if (options.box_present && !options.nudge_m.isZero()) {
      scene[hall.size()].world_from_block.pretranslate(options.nudge_m);
      const Capture later = recorder.Shoot(scene, options.frames).at("lidar");
      recorder.recording.job.shots.pop_back();
      recorder.recording.job.shots.back()["lidar"] = later;
    }
    Shot& shot = recorder.recording.job.shots.back();
    if (options.clicks > 0)
      shot["camera"].hints["box"].corners_px = recorder.Click("camera", box, options.clicks);
  }
  if (options.clicks == 0) recorder.GiveNominals(0.2, Radians(5));
  return recorder.recording;
}

}  // namespace boresight::sim
