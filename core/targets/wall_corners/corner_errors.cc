#include "core/targets/wall_corners/corner_errors.h"

#include <algorithm>
#include <cmath>
#include <optional>

#include "core/features/image_edge.h"
#include "core/features/level_sweeps.h"
#include "core/features/scan_segments.h"

namespace boresight::wall_corners {
namespace {

// The intersection of two segments' lines, if both segments reach it and meet at a clear angle.
std::optional<Vector3> CornerOf(const ScanSegment& a, const ScanSegment& b) {
  constexpr double kShortestM = 0.4;
  Matrix2 normals;
  normals << a.line.normal.head<2>().transpose(), b.line.normal.head<2>().transpose();
  if (std::abs(normals.determinant()) < 0.4 || std::min(a.Length(), b.Length()) < kShortestM)
    return std::nullopt;
  const Vector2 meeting = normals.inverse() * Vector2(a.line.offset_m, b.line.offset_m);
  Vector3 corner(meeting.x(), meeting.y(), 0);
  if (std::max((a.end_m - corner).norm(), (b.start_m - corner).norm()) > 0.1 + 0.03 * corner.norm())
    return std::nullopt;
  return corner;
}

// The distance in pixels from a point's projection to the clearest image edge near it. The scan
// does not give the direction of the walls' crease, so every direction is tried.
std::optional<double> ToClearestEdge(const Image& image, const Camera& camera,
                                     const Vector3& point) {
  constexpr double kReachRad = Radians(1.5);
  constexpr double kHalfLengthRad = Radians(4);
  constexpr int kWays = 12;
  const auto pixel = camera.Project(point);
  if (!pixel || !camera.Contains(*pixel)) return std::nullopt;
  const Vector3 ray = camera.Unproject(*pixel).value_or(point.normalized());
  std::optional<ImageEdge> best;
  for (int way = 0; way < kWays; ++way) {
    const double angle = Radians(180) * way / kWays;
    const Vector3 along = RotationWithZ(ray) * Vector3(std::cos(angle), std::sin(angle), 0);
    const auto edge =
        FindImageEdge(image, camera, ray - kHalfLengthRad * along, ray + kHalfLengthRad * along,
                      kReachRad * camera.PixelsPerRadian(ray, ray.cross(along)));
    if (edge && edge->support > (best ? best->support : 0.5)) best = edge;
  }
  if (!best) return std::nullopt;
  const RaysOnEdge& edge = best->evidence;
  return edge.units_per_rad * std::abs(edge.rays[0].cross(edge.rays[1]).normalized().dot(ray));
}

}  // namespace

std::vector<MeasuredEdge> MeasureWallCorners(const RangeView& view, const Image& image,
                                             const Camera& camera, const Pose& camera_from_sensor) {
  std::vector<MeasuredEdge> edges;
  for (const LevelSweep& sweep : LevelSweeps(view)) {
    std::vector<ScanSegment> segments = FindSegments(sweep.returns, sweep.noise_m);
    std::erase_if(segments, [](const ScanSegment& s) { return s.Length() < 0.15; });
    for (size_t i = 1; i < segments.size(); ++i) {
      const auto corner = CornerOf(segments[i - 1], segments[i]);
      const auto error_px =
          corner ? ToClearestEdge(image, camera, camera_from_sensor * sweep.Raised(*corner))
                 : std::nullopt;
      if (error_px) edges.push_back({sweep.Raised(*corner).norm(), *error_px});
    }
  }
  return edges;
}

}  // namespace boresight::wall_corners
