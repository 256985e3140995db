#pragma once

#include <array>
#include <optional>
#include <span>
#include <vector>

#include "core/geometry/pose.h"
#include "core/sensors/range_view.h"

namespace boresight::box {

// The near part of a box in a range sensor's frame, before its size is known: three perpendicular
// faces that run on for ever, or two when the third does not show.
struct Corner {
  // Where a ray enters it.
  struct Entry {
    int face = 0;
    double range_m = 0;
    Vector3 place_m;  // From the apex, along the axes.
  };

  Vector3 apex = Vector3::Zero();
  // The columns run from the apex along the edges. Face k has the outward normal -axes.col(k).
  Matrix3 axes = Matrix3::Identity();
  std::array<bool, 3> has_face = {true, true, true};

  // Whether face k is turned towards the sensor enough to return its rays.
  bool Faces(int k) const;

  std::optional<Entry> Trace(const Vector3& ray) const;
};

// Corner::Trace, for many rays.
class CornerTracer {
 public:
  explicit CornerTracer(const Corner& corner)
      : corner_(corner), depths_m_(corner.axes.transpose() * corner.apex) {}

  // False if the ray misses.
  [[gnu::always_inline]] bool Trace(const Vector3& ray, Corner::Entry& entry) const {
    std::array<double, 3> inward = {};
    int face = -1;
    double depth_m = 0;  // Over `slope`, it is the range so far.
    double slope = 1;
    for (int k = 0; k < 3; ++k) {
      const Matrix3& axes = corner_.axes;
      inward[k] = axes(0, k) * ray.x() + axes(1, k) * ray.y() + axes(2, k) * ray.z();
      if (!corner_.has_face[k]) continue;
      if (inward[k] <= 0) return false;
      if (depths_m_[k] * slope <= depth_m * inward[k]) continue;
      face = k;
      depth_m = depths_m_[k];
      slope = inward[k];
    }
    entry.face = face;
    entry.range_m = depth_m / slope;
    for (int k = 0; k < 3; ++k) entry.place_m[k] = entry.range_m * inward[k] - depths_m_[k];
    return face >= 0;
  }

 private:
  Corner corner_;
  Vector3 depths_m_;
};

// Fits a corner to the points around its apex by their distances, from a rough start. It needs no
// planes to be found first, which few or noisy points do not allow. Gives the share of the points
// that end within two sigmas of it.
double FitToPoints(std::span<const Vector3> points, double reach_m, double sigma_m, Corner& corner);

// Refines a corner by the ranges of returns that belong to it, since their noise is along the ray.
// The returns of each line may share an offset, of standard deviation `line_sigma_m`.
void FitToRanges(const std::vector<std::vector<Return>>& lines, double sigma_m, double line_sigma_m,
                 Corner& corner);

}  // namespace boresight::box
