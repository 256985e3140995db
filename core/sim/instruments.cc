#include "core/sim/instruments.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <deque>
#include <memory>
#include <mutex>
#include <opencv2/imgproc.hpp>
#include <tuple>

namespace boresight::sim {
namespace {

struct Beam {
  Vector3 ray;
  int ring = 0;
};

Vector3 Direction(double azimuth_rad, double elevation_rad) {
  return {std::cos(elevation_rad) * std::cos(azimuth_rad),
          std::cos(elevation_rad) * std::sin(azimuth_rad), std::sin(elevation_rad)};
}

std::vector<Beam> Beams(ScanPattern pattern, Random& random) {
  std::vector<Beam> beams;
  const double phase = random.Uniform(0, 1);
  if (pattern == ScanPattern::kSolidState) {
    // A Lissajous figure, as two mirrors trace it.
    for (int i = 0; i < 50'000; ++i) {
      beams.push_back({Direction(Radians(30) * std::sin(0.0391 * i + 6 * phase),
                                 Radians(22) * std::sin(0.00773 * i))});
    }
    return beams;
  }
  if (pattern == ScanPattern::kDome) {
    // A spiral over a hemisphere about x, which never repeats a line.
    constexpr int kRays = 120'000;
    for (int i = 0; i < kRays; ++i) {
      const Vector3 ray = Direction(2.39996323 * i + 6 * phase, std::asin((i + 0.5) / kRays));
      beams.push_back({{ray.z(), ray.x(), ray.y()}});
    }
    return beams;
  }
  constexpr int kColumns = 1800;
  const int rings = pattern == ScanPattern::kSpinning16 ? 16 : 64;
  const double half_fan_rad = Radians(pattern == ScanPattern::kSpinning16 ? 15 : 22);
  for (int column = 0; column < kColumns; ++column) {
    for (int ring = 0; ring < rings; ++ring) {
      beams.push_back({Direction(Radians(360) * (column + phase) / kColumns,
                                 half_fan_rad * (2.0 * ring / (rings - 1) - 1)),
                       ring});
    }
  }
  return beams;
}

std::vector<Beam> Beams(const Sweep& sweep) {
  std::vector<Beam> beams;
  for (const Vector3& ray : sweep.Rays())
    beams.push_back({ray, static_cast<int>(beams.size()) % sweep.layers});
  return beams;
}

std::optional<Viewpoint::Hit> Fire(const Viewpoint& viewpoint, const Vector3& ray,
                                   const Lidar& lidar) {
  constexpr double kJumpM = 0.15;
  constexpr double kTargetRangeM = 3;  // At which the aperture's angle is taken.
  const double radius_rad = lidar.beam_radius_rad + lidar.aperture_m / 2 / kTargetRangeM;
  auto hit = viewpoint.Cast(ray);
  if (!(radius_rad > 0)) return hit;
  static const auto ways = [] {
    std::array<Vector2, 8> all;
    for (int i = 0; i < 8; ++i) all[i] = {std::cos(Radians(45) * i), std::sin(Radians(45) * i)};
    return all;
  }();
  const Matrix3 about_ray = RotationWithZ(ray);
  for (const Vector2& way : ways) {
    const Vector3 rim(radius_rad * way.x(), radius_rad * way.y(), 1);
    const auto other = viewpoint.Cast(about_ray * rim.normalized());
    if (other && (!hit || (other->block != hit->block && other->range_m < hit->range_m - kJumpM)))
      hit = other;
  }
  return hit;
}

// One for each ring. They are the sensor's own, and the same in every frame.
std::vector<double> RingDeviates(const Pose& world_from_lidar, uint32_t quantity) {
  Random of_sensor(static_cast<uint32_t>(1e6 * world_from_lidar.translation().norm()) + quantity);
  std::vector<double> deviates(64);
  for (double& deviate : deviates) deviate = of_sensor.Normal(1);
  return deviates;
}

// A lens's rays, interpolated between those of every fourth pixel.
class RayGrid {
 public:
  explicit RayGrid(const Camera& camera) : columns_(camera.intrinsics().width / kStepPx + 3) {
    for (int row = 0; row < camera.intrinsics().height / kStepPx + 3; ++row) {
      for (int column = 0; column < columns_; ++column)
        nodes_.push_back(camera.Unproject({kStepPx * column - 1, kStepPx * row - 1}).value());
    }
  }

  Vector3 At(double x, double y) const {
    const Eigen::Array2d place = Eigen::Array2d(x + 1, y + 1) / kStepPx;
    const Eigen::Array2i cell = place.cast<int>();
    const Eigen::Array2d share = place - cell.cast<double>();
    const auto along = [&](int row) -> Vector3 {
      const size_t first = static_cast<size_t>(row) * columns_ + cell.x();
      return (1 - share.x()) * nodes_[first] + share.x() * nodes_[first + 1];
    };
    return ((1 - share.y()) * along(cell.y()) + share.y() * along(cell.y() + 1)).normalized();
  }

  double HalfViewRad() const {
    return std::acos(std::ranges::min(nodes_, {}, [](const Vector3& ray) { return ray.z(); }).z());
  }

 private:
  static constexpr int kStepPx = 4;
  int columns_;
  std::vector<Vector3> nodes_;
};

// The rays of a lens's pixel centres, row by row, and NaN where a pixel has none. They take longer
// to find than to trace, so those of the last few lenses are kept. Null for a large image.
std::shared_ptr<const std::vector<Vector3>> PixelRays(const Camera& camera) {
  constexpr size_t kMostLenses = 4;
  constexpr int kMostPixels = 1'500'000;
  const Intrinsics& k = camera.intrinsics();
  if (k.width > kMostPixels / k.height) return nullptr;
  using Key =
      std::tuple<std::string, int, int, double, double, double, double, std::vector<double>>;
  static std::mutex mutex;
  static std::deque<std::pair<Key, std::shared_ptr<const std::vector<Vector3>>>> kept;
  const Key key(k.model, k.width, k.height, k.fx, k.fy, k.cx, k.cy, k.distortion);
  const std::scoped_lock lock(mutex);
  for (const auto& [other, rays] : kept) {
    if (other == key) return rays;
  }
  std::vector<Vector3> rays;
  rays.reserve(static_cast<size_t>(k.width) * k.height);
  for (int y = 0; y < k.height; ++y) {
    for (int x = 0; x < k.width; ++x)
      rays.push_back(camera.Unproject(Vector2(x, y)).value_or(Vector3::Constant(NAN)));
  }
  if (kept.size() == kMostLenses) kept.pop_front();
  return kept.emplace_back(key, std::make_shared<std::vector<Vector3>>(std::move(rays))).second;
}

// The pixels whose neighbours differ are antialiased with a Fibonacci lattice of extra rays.
template <int kSamples, int kStride, typename ColourAt>
Image Expose(const Intrinsics& lens, const ColourAt& colour_at, Random& random) {
  const auto shade = [&](double x, double y) {
    const Eigen::Vector3f rgb = colour_at(x, y).template cast<float>();
    return cv::Vec3f(rgb.data());
  };
  cv::Mat_<cv::Vec3f> light(lens.height, lens.width);
  for (int y = 0; y < light.rows; ++y) {
    for (int x = 0; x < light.cols; ++x) light(y, x) = shade(x, y);
  }
  cv::Mat_<cv::Vec3f> contrast;
  cv::morphologyEx(light, contrast, cv::MORPH_GRADIENT, cv::Mat());
  for (int y = 0; y < light.rows; ++y) {
    for (int x = 0; x < light.cols; ++x) {
      if (contrast(y, x) == cv::Vec3f()) continue;
      light(y, x) = cv::Vec3f();
      for (int i = 0; i < kSamples; ++i) {
        light(y, x) += shade(x + (i + 0.5) / kSamples - 0.5,
                             y + (i * kStride % kSamples + 0.5) / kSamples - 0.5) /
                       kSamples;
      }
    }
  }
  cv::GaussianBlur(light, light, {}, 0.8);

  Image image{light.cols, light.rows, {}};
  image.rgb.reserve(3 * light.total());
  for (const cv::Vec3f& pixel : light) {
    const double noise = random.Normal(2);
    for (const float value : pixel.val)
      image.rgb.push_back(cv::saturate_cast<uint8_t>(255 * value + noise));
  }
  return image;
}

}  // namespace

Lidar FlawedLidar(ScanPattern pattern) {
  return {.pattern = pattern,
          .ring_offset_sigma_m = 0.01,
          .beam_radius_rad = 0.001,
          .has_intensity = true,
          .ring_gain_sigma = 0.1,
          .dark_range_walk_m = 0.015,
          .aperture_m = 0.006};
}

double RingOffset(const Lidar& lidar, const Pose& world_from_lidar, int ring) {
  return lidar.ring_offset_sigma_m * RingDeviates(world_from_lidar, 0)[ring];
}

std::vector<Vector3> Sweep::Rays() const {
  const auto half = static_cast<int>(std::lround(half_fan_rad / step_rad));
  std::vector<Vector3> rays;
  for (int column = -half; column <= half; ++column) {
    for (int layer = 0; layer < layers; ++layer)
      rays.push_back(Direction(column * step_rad, (layer - (layers - 1) / 2.0) * layer_step_rad));
  }
  return rays;
}

Lidar Scanner(const Sweep& sweep, double range_noise_m) {
  return {.range_noise_m = range_noise_m, .sweep = sweep};
}

PointCloud Scan(const Scene& scene, const Lidar& lidar, const Pose& world_from_lidar,
                Random& random) {
  constexpr double kLeastCosine = 0.1;
  constexpr double kDropoutRate = 0.01;
  const Viewpoint viewpoint(scene, world_from_lidar);
  const std::vector<double> offsets = RingDeviates(world_from_lidar, 0);
  const std::vector<double> gains = RingDeviates(world_from_lidar, 1);

  PointCloud cloud;
  const bool has_rings =
      lidar.sweep ? lidar.sweep->layers > 1 : lidar.pattern == ScanPattern::kSpinning64;
  for (const auto& [ray, ring] : lidar.sweep ? Beams(*lidar.sweep) : Beams(lidar.pattern, random)) {
    const auto hit = Fire(viewpoint, ray, lidar);
    if (!hit || hit->cosine < kLeastCosine || random.Uniform(0, 1) < kDropoutRate) continue;
    if (viewpoint.IsSilent(ray, *hit)) continue;
    const bool needs_albedo = lidar.has_intensity || lidar.dark_range_walk_m != 0;
    const double albedo = needs_albedo ? viewpoint.Albedo(ray, *hit).mean() : 1;
    const double offset_m = lidar.range_offset_m + lidar.ring_offset_sigma_m * offsets[ring] +
                            lidar.dark_range_walk_m * (1 - albedo);
    for (int frame = 0; frame < lidar.frames; ++frame) {
      cloud.Add(lidar.points_from_lidar *
                    (ray * (hit->range_m + offset_m + random.Normal(lidar.range_noise_m))).eval(),
                has_rings ? std::optional<double>(ring) : std::nullopt);
    }
    if (lidar.has_intensity) {
      const double gain = 1 + lidar.ring_gain_sigma * gains[ring];
      cloud.intensities.resize(cloud.points.size(),
                               static_cast<float>(100 * gain * albedo * hit->cosine));
    }
  }
  return cloud;
}

Image Photograph(const Scene& scene, const Camera& camera, const Pose& world_from_camera,
                 Random& random) {
  const Viewpoint viewpoint(scene, world_from_camera);
  const auto rays = PixelRays(camera);
  const auto colour_at = [&](double x, double y) {
    if (rays && x == std::floor(x) && y == std::floor(y)) {
      const Vector3& ray = (*rays)[static_cast<size_t>(y * camera.intrinsics().width + x)];
      return ray.hasNaN() ? Vector3::Zero().eval() : viewpoint.Shade(ray);
    }
    const auto ray = camera.Unproject({x, y});
    return ray ? viewpoint.Shade(*ray) : Vector3::Zero().eval();
  };
  return Expose<21, 13>(camera.intrinsics(), colour_at, random);
}

Image QuickPhotograph(Scene scene, const Camera& camera, const Pose& world_from_camera,
                      Random& random) {
  const RayGrid rays(camera);
  const double half_view_rad = rays.HalfViewRad();
  std::erase_if(scene, [&](const Block& block) {
    const Vector3 centre = world_from_camera.inverse() * block.world_from_block.translation();
    const double sine = block.size_m.norm() / 2 / centre.norm();
    return sine < 1 && std::acos(centre.normalized().z()) > half_view_rad + std::asin(sine);
  });
  const Viewpoint viewpoint(scene, world_from_camera);
  const auto colour_at = [&](double x, double y) { return viewpoint.Shade(rays.At(x, y)); };
  return Expose<8, 5>(camera.intrinsics(), colour_at, random);
}

Pose BodyFromOptical() { return PoseFromXyzRpy(Vector3::Zero(), {Radians(-90), 0, Radians(-90)}); }

Intrinsics PinholeLens() {
  return {"pinhole", 1024, 640, 705, 702, 516.2, 316.7, {-0.21, 0.07, 0.0004, -0.0007, 0}};
}

Intrinsics FisheyeLens() {
  return {"fisheye", 1024, 640, 430, 431, 508.4, 323.1, {-0.03, 0.006, -0.0008, 0}};
}

Intrinsics SmallPinholeLens() {
  return {"pinhole", 640, 400, 441, 440, 322.6, 197.9, {-0.15, 0.04, 0, 0, 0}};
}

Intrinsics SmallFisheyeLens() {
  return {"fisheye", 640, 400, 330, 331, 317.7, 201.9, {-0.03, 0.006, -0.0008, 0}};
}

}  // namespace boresight::sim
