#include "core/render/cloud_pair_view.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/geometry/statistics.h"
#include "core/geometry/thinning.h"
#include "core/render/panels.h"

namespace boresight {
namespace {

// A square round the origin and all but the outlying points.
Eigen::AlignedBox2d SquareRound(const std::vector<Vector2>& points_m) {
  constexpr double kFurthestM = 14;
  Eigen::AlignedBox2d bulk_m(Vector2::Zero());
  for (int axis = 0; axis < 2 && !points_m.empty(); ++axis) {
    std::vector<double> values;
    for (const Vector2& point_m : Thinned(points_m, 2000)) values.push_back(point_m[axis]);
    bulk_m.min()[axis] = std::clamp(Quantile(values, 0.02), -kFurthestM, 0.0);
    bulk_m.max()[axis] = std::clamp(Quantile(values, 0.98), 0.0, kFurthestM);
  }
  const Vector2 half_m = Vector2::Constant(bulk_m.sizes().maxCoeff() / 2 + 1);
  return {bulk_m.center() - half_m, bulk_m.center() + half_m};
}

}  // namespace

CloudPairView::CloudPairView(const std::vector<Vector3>& own_m, double sensors_height_m,
                             const Vector3& turn_rad, bool is_scanner)
    : top_m_(sensors_height_m + 0.5),
      tilt_axis_(turn_rad.head<2>().isZero() ? Vector2(0, 1) : turn_rad.head<2>().normalized()),
      is_scanner_(is_scanner) {
  shown_m_ = SquareRound(FromAbove(own_m));
}

// The floor and the ceiling would cover everything else. A scanner may sweep just over the floor.
std::vector<Vector2> CloudPairView::FromAbove(const std::vector<Vector3>& points_m) const {
  const double bottom_m = std::max(is_scanner_ ? 0.1 : 0.3, top_m_ - 3);
  std::vector<Vector2> kept_m;
  for (const Vector3& point_m : points_m) {
    if (point_m.z() > bottom_m && point_m.z() < top_m_) kept_m.emplace_back(point_m.head<2>());
  }
  return kept_m;
}

std::vector<Vector2> CloudPairView::InSection(const std::vector<Vector3>& points_m) const {
  constexpr double kHalfThicknessM = 2.5;
  constexpr double kEnlargement = 10;
  const Vector2 along = tilt_axis_.unitOrthogonal();
  std::vector<Vector2> kept;
  for (const Vector3& point_m : points_m) {
    if (std::abs(tilt_axis_.dot(point_m.head<2>())) < kHalfThicknessM)
      kept.emplace_back(kEnlargement * point_m.z(), along.dot(point_m.head<2>()));
  }
  return kept;
}

Image CloudPairView::Draw(const std::vector<Vector3>& other_m,
                          const std::vector<Vector3>& own_m) const {
  constexpr double kNoFloorM = 100;  // With no floor, the level frame's origin is far below.
  Image above = DrawTwoClouds({FromAbove(other_m), FromAbove(own_m)}, shown_m_);
  if (is_scanner_ || top_m_ > kNoFloorM) return above;
  const Vector2 half(4, 15);
  return OneAboveOther(std::move(above),
                       DrawTwoClouds({InSection(other_m), InSection(own_m)}, {-half, half}));
}

}  // namespace boresight
