#pragma once

#include <array>
#include <optional>
#include <span>
#include <tuple>
#include <vector>

#include "core/geometry/pose.h"
#include "core/sensors/range_view.h"

namespace boresight::box {

// The near corner of a box in a range sensor's frame, before the box's size is known: three
// perpendicular, unbounded faces, or two if the third is not visible.
struct Corner {
  // Where a ray enters it.
  struct Entry {
    int face = 0;
    double range_m = 0;
    Vector3 place_m = Vector3::Zero();  // From the apex, along the axes.
  };

  Vector3 apex = Vector3::Zero();
  // The columns run from the apex along the edges. Face k has the outward normal -axes.col(k).
  Matrix3 axes = Matrix3::Identity();
  std::array<bool, 3> has_face = {true, true, true};

  // Whether face k is turned towards the sensor enough to return its rays.
  bool Faces(int k) const;

  std::optional<Entry> Trace(const Vector3& ray) const;
};

// The same as Corner::Trace, with the work that many rays share done once.
class CornerTracer {
 public:
  explicit CornerTracer(const Corner& corner)
      : corner_(corner), depths_m_(corner.axes.transpose() * corner.apex) {}

  // False if the ray misses.
  [[gnu::always_inline]] bool Trace(const Vector3& ray, Corner::Entry& entry) const {
    int face = -1;
    double depth_m = 0;  // The entry range so far is depth_m / slope.
    double slope = 1;
    const auto inward = [&](int k) {
      const Matrix3& axes = corner_.axes;
      return axes(0, k) * ray.x() + axes(1, k) * ray.y() + axes(2, k) * ray.z();
    };
    const auto meets = [&](int k, double own_slope) {
      if (!corner_.has_face[k]) return true;
      if (depths_m_[k] * slope > depth_m * own_slope)
        std::tie(face, depth_m, slope) = std::tuple(k, depths_m_[k], own_slope);
      return own_slope > 0;
    };
    // Unrolled by hand, because the compiler would keep an array in memory.
    const double x = inward(0);
    const double y = inward(1);
    const double z = inward(2);
    if (!meets(0, x) || !meets(1, y) || !meets(2, z)) return false;
    const double range_m = depth_m / slope;
    entry = {face,
             range_m,
             {range_m * x - depths_m_[0], range_m * y - depths_m_[1], range_m * z - depths_m_[2]}};
    return face >= 0;
  }

 private:
  Corner corner_;
  Vector3 depths_m_;
};

// Fits a corner to the points around its apex by robust point-to-plane distances, from a rough
// start. It does not need the planes to be segmented first, which few or noisy points would not
// allow. Returns the fraction of the points that end up within two sigmas of the corner.
double FitToPoints(std::span<const Vector3> points, double reach_m, double sigma_m, Corner& corner);

// Refines a corner by minimising the range residuals of its returns, since their noise is along the
// ray. Each scan line has a range offset, a nuisance parameter whose prior is `line_sigma_m`.
void FitToRanges(const std::vector<std::vector<Return>>& lines, double sigma_m, double line_sigma_m,
                 Corner& corner);

}  // namespace boresight::box
