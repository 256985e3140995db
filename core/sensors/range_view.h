#pragma once

#include <span>
#include <vector>

#include "core/sensors/point_cloud.h"

namespace boresight {

// One return, as the sensor measured it: the direction is sure, and the noise is in the range.
struct Return {
  Vector3 ray;  // A unit vector.
  double range_m = 0;
  int ring = -1;  // Negative when unknown.

  Vector3 Point() const { return ray * range_m; }
};

// A cloud as seen from its sensor, indexed by direction. It assumes no scan pattern.
class RangeView {
 public:
  explicit RangeView(const PointCloud& cloud);

  const std::vector<Return>& returns() const { return returns_; }

  // The returns whose rays pass through a ball, whether they end before, in or behind it.
  std::vector<Return> Through(const Vector3& centre, double radius_m) const;

  // The returns within an angle of a unit vector.
  std::vector<Return> Cone(const Vector3& axis, double half_angle_rad) const;

  // The same as Through, and some that pass just beside the ball, with nothing copied.
  using Runs = std::vector<std::span<const Return>>;
  Runs Near(const Vector3& centre, double radius_m) const;
  static size_t Count(const Runs& runs);

  // About `most` of Through, and no more, spread evenly. The rest are not looked at.
  std::vector<Return> SomeThrough(const Vector3& centre, double radius_m, size_t most) const;

  // Points in a ball, spread evenly: at least `least`, or else all.
  std::vector<Vector3> SomeInside(const Vector3& centre, double radius_m, size_t least) const;

 private:
  Runs Cells(const Vector3& axis, double sine, double cosine) const;

  std::vector<Return> returns_;  // Sorted by cell: rows of elevation, columns of azimuth.
  std::vector<int> cell_starts_;
};

}  // namespace boresight
