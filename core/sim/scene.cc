#include "core/sim/scene.h"

#include <cmath>

#include "core/geometry/statistics.h"

namespace boresight::sim {
namespace {

// A repeatable number in [0, 1).
double Hash(uint32_t seed, uint32_t index) {
  uint32_t x = seed * 0x9E3779B9U + index;
  for (int round = 0; round < 2; ++round) x = (x ^ x >> 16) * 0x45D9F3BU;
  return (x ^ x >> 16) / 4294967296.0;
}

// `place` runs from -1/2 to 1/2 across the face.
Vector3 Paint(const Block& block, int face, const Vector2& place) {
  constexpr uint32_t kLabels = 3;
  if (block.picture) return block.picture(place.cwiseProduct(block.size_m.head<2>()));
  if (block.band_inset_m > 0) {
    constexpr double kBandM = 0.07;
    const Eigen::Array2d size_m(block.size_m[(face / 2 + 1) % 3], block.size_m[(face / 2 + 2) % 3]);
    const Eigen::Array2d inset_m = (0.5 - place.array().abs()) * size_m;
    if ((inset_m > block.band_inset_m).all() && place.y() < 0 &&
        inset_m.y() < block.band_inset_m + kBandM)
      return Vector3::Constant(0.12);
  }
  if (block.print == 0) return block.rgb;
  for (uint32_t label = 0; label < kLabels; ++label) {
    const auto draw = [&](uint32_t i) {
      return Hash(block.print, (face * kLabels + label) * 8 + i);
    };
    const Eigen::Array2d centre(0.6 * draw(0) - 0.3, 0.6 * draw(1) - 0.3);
    const Eigen::Array2d half(0.03 + 0.12 * draw(2), 0.03 + 0.12 * draw(3));
    if (((place.array() - centre).abs() < half).all()) return {draw(4), draw(5), draw(6)};
  }
  return std::abs(place.x() - 0.2 * Hash(block.print, 1000 + face)) < 0.04 ? 0.8 * block.rgb
                                                                           : block.rgb;
}

uint32_t PrintSeed(Random& random) { return static_cast<uint32_t>(random.Uniform(1, 1e9)); }

}  // namespace

Scene Hall(Random& random, double clear_m) {
  constexpr int kFurniture = 14;
  const Vector3 size_m(2 * clear_m + 7, 2 * clear_m + 6, 5);
  Scene scene = {{PoseFromXyzRpy({0, 0, size_m.z() / 2}, Vector3::Zero()),
                  size_m,
                  {0.55, 0.57, 0.6},
                  PrintSeed(random)}};
  for (int i = 0; i < kFurniture; ++i) {
    const double bearing = Radians(360) * (i + random.Uniform(0, 1)) / kFurniture;
    const double distance_m = clear_m + random.Uniform(0.8, 2);
    const Vector3 extent_m =
        Vector3(0.9, 0.7, 1.3) + random.InCube(1).cwiseProduct(Vector3(0.6, 0.4, 1));
    const Vector3 centre(distance_m * std::cos(bearing), distance_m * std::sin(bearing),
                         extent_m.z() / 2);
    const Pose pose = PoseFromXyzRpy(centre, {0, 0, random.Uniform(0, Radians(180))});
    scene.push_back({pose, extent_m, Vector3::Constant(0.45) + random.InCube(0.3)});
  }
  return scene;
}

Block Cardboard(Random& random, const Pose& world_from_box, const Vector3& size_m) {
  const Vector3 rgb = Vector3(0.78, 0.62, 0.42) + random.InCube(0.08);
  return {world_from_box, size_m, rgb, PrintSeed(random)};
}

Block Sheet(const Pose& world_from_sheet, const Polygon& outline, const Vector3& rgb) {
  Vector3 size_m = Vector3::Zero();
  for (const Vector2& vertex : outline.vertices())
    size_m.head<2>() = size_m.head<2>().cwiseMax(2 * vertex.cwiseAbs());
  return {world_from_sheet, size_m, rgb, 0, outline};
}

Block Wall(const Plane& plane, const Vector3& rgb) {
  constexpr double kSideM = 60;
  return {MakePose(RotationWithZ(plane.normal), plane.offset_m * plane.normal),
          {kSideM, kSideM, 0},
          rgb};
}

Scene Moved(const Pose& a_from_b, Scene scene) {
  for (Block& block : scene) block.world_from_block = a_from_b * block.world_from_block;
  return scene;
}

Block Stand(const Vector3& top) {
  return {PoseFromXyzRpy({top.x(), top.y(), top.z() / 2}, Vector3::Zero()),
          {0.035, 0.035, top.z()},
          Vector3::Constant(0.12)};
}

Pose CornerTowards(Random& random, const Vector3& centre, const Vector3& viewer) {
  const Vector3 diagonal = (Vector3::Ones() + random.InCube(0.25)).normalized();
  const Matrix3 spin = RotationFromVector({0, 0, random.Uniform(0, Radians(360))});
  return MakePose(
      RotationWithZ((viewer - centre).normalized()) * spin * RotationWithZ(diagonal).transpose(),
      centre);
}

Viewpoint::Viewpoint(const Scene& scene, const Pose& world_from_sensor) {
  for (const Block& block : scene) {
    const Pose block_from_sensor = block.world_from_block.inverse() * world_from_sensor;
    const Vector3 centre = block_from_sensor.inverse().translation();
    const double sine = block.size_m.norm() / 2 / centre.norm();
    blocks_.push_back({block, block_from_sensor, centre.normalized(),
                       sine < 1 ? std::sqrt(1 - Square(sine)) : -2});
  }
}

[[gnu::flatten]] std::optional<Viewpoint::Hit> Viewpoint::Cast(const Vector3& ray) const {
  std::optional<Hit> nearest;
  for (int i = 0; i < std::ssize(blocks_); ++i) {
    const Placed& placed = blocks_[i];
    if (ray.dot(placed.direction) < placed.least_cosine) continue;
    const Eigen::Array3d direction = placed.block_from_sensor.linear() * ray;
    const Eigen::Array3d middle = -placed.block_from_sensor.translation().array() / direction;
    const Eigen::Array3d half = placed.block.size_m.array() / 2 / direction.abs();
    int entry_axis = 0;
    int exit_axis = 0;
    const double entry_m = (middle - half).maxCoeff(&entry_axis);
    const double exit_m = (middle + half).minCoeff(&exit_axis);
    if (!(entry_m <= exit_m && exit_m > 0)) continue;
    const double range_m = entry_m > 0 ? entry_m : exit_m;
    const int axis = entry_m > 0 ? entry_axis : exit_axis;
    if (nearest && range_m >= nearest->range_m) continue;
    if (const auto& outline = placed.block.outline) {
      const Vector3 place_m = placed.block_from_sensor.translation() + range_m * direction.matrix();
      if (outline->Outside(place_m.head<2>()).first > 0) continue;
      if (placed.block.is_open && placed.block.is_open(place_m.head<2>())) continue;
    }
    nearest = {range_m, std::abs(direction[axis]), i, axis};
  }
  return nearest;
}

bool Viewpoint::IsSilent(const Vector3& ray, const Hit& hit) const {
  const Placed& placed = blocks_[hit.block];
  if (placed.block.silent_below == 0) return false;
  const Vector3 place_m = placed.block_from_sensor * (hit.range_m * ray).eval();
  const Vector3 rgb =
      placed.block.picture ? placed.block.picture(place_m.head<2>()) : placed.block.rgb;
  return rgb.mean() < placed.block.silent_below;
}

[[gnu::flatten]] Vector3 Viewpoint::Albedo(const Vector3& ray, const Hit& hit) const {
  const auto& [block, block_from_sensor, direction, least_cosine] = blocks_[hit.block];
  const Vector3 place =
      (block_from_sensor * (hit.range_m * ray).eval()).cwiseQuotient(block.size_m);
  const bool faces_forward = (block_from_sensor.linear() * ray)[hit.axis] <= 0;
  return Paint(block, 2 * hit.axis + (faces_forward ? 1 : 0),
               {place[(hit.axis + 1) % 3], place[(hit.axis + 2) % 3]});
}

Vector3 Viewpoint::Shade(const Vector3& ray) const {
  const auto hit = Cast(ray);
  if (!hit) return {0.7, 0.8, 0.95};
  const Placed& placed = blocks_[hit->block];
  const double facing = (placed.block_from_sensor.linear() * ray)[hit->axis] > 0 ? -1 : 1;
  const Vector3 normal = facing * placed.block.world_from_block.linear().col(hit->axis);
  return (0.7 + 0.3 * normal.dot(Vector3(-0.3, -0.45, 0.84))) * Albedo(ray, *hit);
}

}  // namespace boresight::sim
