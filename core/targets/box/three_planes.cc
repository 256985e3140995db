#include "core/targets/box/three_planes.h"

#include <algorithm>
#include <cmath>
#include <random>

namespace boresight::box {
namespace {

// Whether most of each face's points lie behind the other's plane, as on the outside of a box.
bool Convex(const PlaneSegment& a, const PlaneSegment& b) {
  const auto mostly_behind = [](const PlaneSegment& face, const Plane& plane) {
    const auto behind =
        std::ranges::count_if(face.points, [&](const Vector3& p) { return plane.Distance(p) < 0; });
    return 3 * behind > 2 * std::ssize(face.points);
  };
  return mostly_behind(a, b.plane) && mostly_behind(b, a.plane);
}

double Distance(const Corner& corner, int face, const Vector3& point) {
  return std::abs(corner.axes.col(face).dot(point - corner.apex));
}

}  // namespace

std::optional<FacePoints> MostPerpendicularTriple(const std::vector<PlaneSegment>& segments) {
  double least_error = 0.75;  // About 15 degrees off square in every pair.
  std::optional<FacePoints> best;
  const auto skew = [](const PlaneSegment& a, const PlaneSegment& b) {
    return std::abs(a.plane.normal.dot(b.plane.normal));
  };
  for (auto a = segments.begin(); a != segments.end(); ++a) {
    for (auto b = a + 1; b != segments.end(); ++b) {
      for (auto c = b + 1; c != segments.end(); ++c) {
        const double error = skew(*a, *b) + skew(*a, *c) + skew(*b, *c);
        if (error < least_error && Convex(*a, *b) && Convex(*a, *c) && Convex(*b, *c)) {
          least_error = error;
          best = {a->points, b->points, c->points};
        }
      }
    }
  }
  return best;
}

[[gnu::flatten]] std::optional<Corner> FilterOutliers(FacePoints& faces, double threshold_m) {
  constexpr int kIterations = 100;
  if (faces[0].size() < 3 || faces[1].size() < 2 || faces[2].empty()) return std::nullopt;
  std::mt19937 random(1);
  const auto draw = [&](int face) { return faces[face][random() % faces[face].size()]; };
  std::optional<Corner> best;
  std::ptrdiff_t most = 0;
  for (int iteration = 0; iteration < kIterations; ++iteration) {
    const std::array<Vector3, 6> sample = {draw(0), draw(0), draw(0), draw(1), draw(1), draw(2)};
    const Vector3 first = (sample[1] - sample[0]).cross(sample[2] - sample[0]);
    const Vector3 second = first.cross(sample[4] - sample[3]);
    if (second.norm() < 1e-12) continue;
    Corner corner;
    corner.axes << first.normalized(), second.normalized(), first.cross(second).normalized();
    std::ptrdiff_t inliers = 0;
    for (int k = 0; k < 3; ++k) {
      const Vector3& on_face = sample[std::array{0, 3, 5}[k]];
      if (corner.axes.col(k).dot(on_face) < 0) corner.axes.col(k) *= -1;
      corner.apex += corner.axes.col(k) * corner.axes.col(k).dot(on_face);
      inliers += std::ranges::count_if(
          faces[k], [&](const Vector3& p) { return Distance(corner, k, p) < threshold_m; });
    }
    if (inliers > most) {
      most = inliers;
      best = corner;
    }
  }
  for (int k = 0; best && k < 3; ++k) {
    std::erase_if(faces[k], [&](const Vector3& p) { return Distance(*best, k, p) >= threshold_m; });
  }
  return best;
}

Corner RotateAndTranslate(const FacePoints& faces, Corner corner) {
  // Both steps need only each face's mean and scatter.
  std::array<Vector3, 3> means;
  std::array<Matrix3, 3> scatters;
  for (int k = 0; k < 3; ++k) {
    means[k] = FitPlane(faces[k]).centroid;
    scatters[k].setZero();
    for (const Vector3& p : faces[k]) scatters[k] += (p - means[k]) * (p - means[k]).transpose();
  }
  const auto moments = [&](int k) -> Matrix3 {
    const Vector3 arm = means[k] - corner.apex;
    return corner.axes.transpose() *
           (scatters[k] + static_cast<double>(faces[k].size()) * arm * arm.transpose()) *
           corner.axes;
  };

  for (int iteration = 0; iteration < 500; ++iteration) {
    double largest_turn_rad = 0;
    for (int x = 0; x < 3; ++x) {
      // Eq. 5: (cos, sin) of the turn is the eigenvector of AᵀA with the smaller eigenvalue.
      const int y = (x + 1) % 3;
      const Matrix3 first = moments(x);
      const Matrix3 second = moments(y);
      const double cos_cos = first(x, x) + second(y, y);
      const double sin_sin = first(y, y) + second(x, x);
      const double cos_sin = first(x, y) - second(x, y);
      const double turn_rad = std::atan2(-2 * cos_sin, sin_sin - cos_cos) / 2;
      const Vector3 edge = corner.axes.col(x).cross(corner.axes.col(y));
      corner.axes = RotationFromVector(turn_rad * edge) * corner.axes;
      largest_turn_rad = std::max(largest_turn_rad, std::abs(turn_rad));
    }
    // Eq. 7: with perpendicular normals, each face slides to the mean of its points.
    for (int k = 0; k < 3; ++k) {
      corner.apex += corner.axes.col(k) * corner.axes.col(k).dot(means[k] - corner.apex);
    }
    if (iteration > 0 && largest_turn_rad < 1e-8) break;
  }
  return corner;
}

std::optional<Corner> FindCornerByPlanes(std::span<const Vector3> points, double threshold_m) {
  auto faces = MostPerpendicularTriple(FindPlanes(points, {.threshold_m = threshold_m}));
  if (!faces) return std::nullopt;
  const auto rough = FilterOutliers(*faces, threshold_m);
  if (!rough) return std::nullopt;
  return RotateAndTranslate(*faces, *rough);
}

}  // namespace boresight::box
