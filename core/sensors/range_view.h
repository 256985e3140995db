#pragma once

#include <span>
#include <vector>

#include "core/sensors/point_cloud.h"

namespace boresight {

// One return, as the sensor measured it. The direction is taken as exact; the noise is in the
// range.
struct Return {
  Vector3 ray;  // A unit vector.
  double range_m = 0;
  int ring = -1;  // Negative when unknown, like the intensity.
  float intensity = -1;

  Vector3 Point() const { return ray * range_m; }
};

// A cloud as seen from its sensor, indexed by direction. It assumes no scan pattern. Copies of
// a point, as some drivers write for missing returns, are kept once where they are many.
class RangeView {
 public:
  explicit RangeView(const PointCloud& cloud);

  const std::vector<Return>& returns() const { return returns_; }

  // The returns whose rays pass through a ball, whether they end before, in or behind it.
  std::vector<Return> Through(const Vector3& centre, double radius_m) const;

  // The returns within an angle of a unit vector.
  std::vector<Return> Cone(const Vector3& axis, double half_angle_rad) const;

  // The returns that Through gives, plus some that pass just beside the ball, as views without a
  // copy.
  using Runs = std::vector<std::span<const Return>>;
  Runs Near(const Vector3& centre, double radius_m) const;
  static size_t Count(const Runs& runs);

  // An even sample of at most `most` of the returns that Through gives. The rest are not visited.
  std::vector<Return> SomeThrough(const Vector3& centre, double radius_m, size_t most) const;

  // An even sample of the points in a ball: at least `least` of them, or all if there are fewer.
  std::vector<Vector3> SomeInside(const Vector3& centre, double radius_m, size_t least) const;

 private:
  void DropCopies();
  Runs Cells(const Vector3& axis, double sine, double cosine) const;

  std::vector<Return> returns_;  // Sorted by cell: rows of elevation, columns of azimuth.
  std::vector<int> cell_starts_;
};

}  // namespace boresight
