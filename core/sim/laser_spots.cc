#include "core/sim/laser_spots.h"

#include <algorithm>
#include <cmath>

#include "core/geometry/statistics.h"
#include "core/sim/recorder.h"
#include "core/sim/shifting_pupil.h"

namespace boresight::sim {
namespace {

void AddGlow(const Glow& glow, Eigen::ArrayXXd& light) {
  const Eigen::Array2i centre = glow.pixel.array().round().cast<int>();
  const int reach = static_cast<int>(std::ceil(4.5 * glow.sigma_px));
  const Eigen::Array2i first = (centre - reach).max(0);
  const Eigen::Array2i last =
      (centre + reach).min(Eigen::Array2i(light.rows() - 1, light.cols() - 1));
  for (int y = first.y(); y <= last.y(); ++y) {
    for (int x = first.x(); x <= last.x(); ++x)
      light(x, y) += glow.height * std::exp(-(Vector2(x, y) - glow.pixel).squaredNorm() /
                                            (2 * Square(glow.sigma_px)));
  }
}

// A lamp, and hot pixels.
std::vector<Glow> SteadyLights(const Intrinsics& lens, Random& random) {
  constexpr int kHotPixels = 30;
  std::vector<Glow> glows = {{{0.7 * lens.width, 0.3 * lens.height}, 600, 7}};
  for (int i = 0; i < kHotPixels; ++i) {
    const double x = std::floor(random.Uniform(0, lens.width));
    const double y = std::floor(random.Uniform(0, lens.height));
    glows.push_back({{x, y}, random.Uniform(80, 255), 0.2});
  }
  return glows;
}

Scene CardboardAt(const LaserSpotsOptions& options, int frame, double height_m) {
  const double phase_rad = Radians(360) * (frame + 0.5) / options.frames;
  const double x_m = options.near_m *
                     std::pow(options.far_m / options.near_m, 0.5 - 0.5 * std::cos(2 * phase_rad));
  const Pose pose = PoseFromXyzRpy({x_m, 0.2 * x_m * std::sin(5 * phase_rad), height_m},
                                   {0, 0, 0.4 * std::sin(3 * phase_rad)});
  Scene scene = {{pose, {0.005, 1.1, 1}}};
  if (options.walls) {
    scene.push_back(Wall({Vector3(-0.8, -0.6, 0), -0.8 * options.far_m - 2}, Vector3::Ones()));
    scene.push_back(Wall({Vector3(-0.8, 0.6, 0), -0.8 * options.far_m - 2.5}, Vector3::Ones()));
  }
  return scene;
}

// The laser spots that the camera has a clear view of.
std::vector<Glow> Spots(const LaserSpotsOptions& options, const Scene& scene,
                        const Recorder& recorder) {
  const ShiftingPupil camera{Camera(options.lens), options.pupil_shift_m};
  const Pose& world_from_scanner = recorder.WorldFrom(NameOf(options.lidar));
  const Pose& world_from_camera = recorder.WorldFrom("camera");
  const Viewpoint of_scanner(scene, world_from_scanner);
  const Viewpoint of_camera(scene, world_from_camera);
  std::vector<Glow> glows;
  for (const Vector3& ray : options.lidar.sweep.value().Rays()) {
    const auto hit = of_scanner.Cast(ray);
    if (!hit) continue;
    const Vector3 point_m =
        world_from_camera.inverse() * world_from_scanner * (hit->range_m * ray).eval();
    const auto seen = of_camera.Cast(point_m.normalized());
    const auto pixel = camera.Project(point_m);
    if (!seen || seen->block != hit->block || !pixel) continue;
    glows.push_back(
        {*pixel, options.brightness * hit->cosine * 2 / point_m.norm(), options.spot_sigma_px});
  }
  return glows;
}

}  // namespace

Image DarkImage(int width, int height, const std::vector<Glow>& glows, Random& random) {
  constexpr double kDarkLevel = 8;
  constexpr double kMostNoise = 2.5;
  Eigen::ArrayXXd light = Eigen::ArrayXXd::Constant(width, height, kDarkLevel);
  for (const Glow& glow : glows) AddGlow(glow, light);
  Image image{width, height, std::vector<uint8_t>(3 * light.size())};
  auto pixel = image.rgb.begin();
  for (const double level : light.reshaped()) {
    const double noisy = std::min(level + random.Uniform(-kMostNoise, kMostNoise), 255.0);
    pixel = std::fill_n(pixel, 3, static_cast<uint8_t>(noisy));
  }
  return image;
}

Recording RecordLaserSpots(const LaserSpotsOptions& options) {
  const PairRig rig{options.lidar, options.lens, options.lidar_rpy_rad};
  Recorder recorder = rig.Mount(options.seed);
  Job& job = recorder.recording.job;
  job.laser_spots = {{"spots"}};
  const std::vector<Glow> steady = SteadyLights(options.lens, recorder.random);
  for (int frame = 0; frame < options.frames; ++frame) {
    const Scene scene = CardboardAt(options, frame, rig.height_m);
    std::vector<Glow> glows = Spots(options, scene, recorder);
    glows.insert(glows.end(), steady.begin(), steady.end());
    Shot& shot = recorder.Shoot(scene, 1, {NameOf(options.lidar)});
    shot["camera"].sources = {
        AsFile("shot" + std::to_string(frame + 1) + "-camera",
               DarkImage(options.lens.width, options.lens.height, glows, recorder.random))};
  }
  if (options.pupil_shift_m != 0) {
    job.sensors[1].intrinsics.reset();
    job.sensors[1].intrinsics_file =
        TextFile("rays.txt", ShiftingPupil{Camera(options.lens), options.pupil_shift_m}.RayTable());
  }
  recorder.recording.as_sequence = true;
  return recorder.recording;
}

}  // namespace boresight::sim
